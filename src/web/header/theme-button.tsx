import { useLayoutEffect } from 'preact/hooks';
import { useStored } from '../session/use-stored.js';

/** The page follows the system until this is pressed. */
export function ThemeButton() {
  const [theme, setTheme] = useStored('localStorage', 'theme');
  useLayoutEffect(() => document.documentElement.setAttribute('data-theme', theme), [theme]);
  const isDark = theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  const other = isDark ? 'light' : 'dark';
  return (
    <button class="button" title={`Switch to the ${other} theme`} onClick={() => setTheme(other)}>
      <span class="theme-icon" />
    </button>
  );
}

import './header.css';
import type { ComponentChildren } from 'preact';
import icon from '../icon.svg';
import { ThemeButton } from './theme-button.js';

export function Header({ children }: { readonly children: ComponentChildren }) {
  return (
    <header class="masthead">
      <img src={icon} alt="" width={22} height={22} />
      <h1>dryplan</h1>
      <span class="muted">What MySQL 8.0 will do with your query</span>
      <a href="docs">API reference</a>
      {children}
      <ThemeButton />
    </header>
  );
}

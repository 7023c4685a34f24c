import { useLayoutEffect, useState } from 'preact/hooks';

/** Takes files that are dropped anywhere on the page. */
export function DropTarget({ onFiles }: { readonly onFiles: (files: File[]) => void }) {
  const [hovering, setHovering] = useState(false);

  useLayoutEffect(() => {
    function follow(event: DragEvent) {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setHovering(event.type === 'dragover');
      if (event.type === 'drop') onFiles([...event.dataTransfer.files]);
    }
    const controller = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, follow, { signal: controller.signal });
    return () => controller.abort();
  }, [onFiles]);

  return hovering ? <div class="drop-target">Drop a schema, statistics, a query or rows</div> : null;
}

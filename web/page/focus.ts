/**
 * Many a button goes once it is pressed, such as Stop, Undo or a fix. The keyboard's place would
 * go with it, so the panel takes that over.
 */
export function keepFocus(): void {
  let focused: Element | null = null;
  addEventListener("focusin", () => {
    focused = document.activeElement;
  });
  new MutationObserver(() => {
    if (focused?.isConnected !== false || document.activeElement !== document.body) return;
    document.getElementById("panel")?.focus({ preventScroll: true });
  }).observe(document.body, { childList: true, subtree: true });
}

import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

const KEY = "cfpn.theme";
const PREFERS_DARK = matchMedia("(prefers-color-scheme: dark)");

/** The page follows the system until the user chooses. Storage may be forbidden, and then throws. */
function wantsDark(): boolean {
  try {
    const chosen = localStorage.getItem(KEY);
    return chosen === null ? PREFERS_DARK.matches : chosen === "dark";
  } catch {
    return PREFERS_DARK.matches;
  }
}

export function ThemeButton(): JSX.Element {
  const [isDark, setDark] = useState(wantsDark);
  useLayoutEffect(() => {
    document.documentElement.classList.toggle("dark", isDark);
  }, [isDark]);
  useLayoutEffect(() => {
    const follow = () => setDark(wantsDark());
    PREFERS_DARK.addEventListener("change", follow);
    return () => PREFERS_DARK.removeEventListener("change", follow);
  }, []);
  const toggle = () => {
    setDark(!isDark);
    try {
      localStorage.setItem(KEY, isDark ? "light" : "dark");
    } catch {
      // The choice then holds for this visit only.
    }
  };
  return (
    <button
      type="button"
      class="icon"
      aria-label="Dark theme"
      aria-pressed={isDark}
      onClick={toggle}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </button>
  );
}

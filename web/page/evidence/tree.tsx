import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { TreeNode } from "../library/protocol";
import { clipped } from "./excerpt";

/** A larger tree could not be read, and a deeper one would be too much for the browser's layout. */
const MOST_NODES = 600;
const MOST_LEVELS = 60;

interface Props {
  caption: string;
  nodes: readonly TreeNode[];
  /** Another tree of the same text. Nodes that it lacks are highlighted. */
  rival?: readonly TreeNode[];
  onPick?: (node: TreeNode) => void;
}

/** The nodes nearest the top, with the leaves in the order of the text. */
export function Tree({ caption, nodes, rival, onPick }: Props): JSX.Element {
  const near = nodes.filter(({ depth }) => depth < MOST_LEVELS).sort((a, b) => a.depth - b.depth);
  const drawn = new Set(near.slice(0, MOST_NODES));
  const shared = rival && new Set(rival.map(identity));

  // The root is in the middle, which in a wide tree is out of sight.
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    frame.current?.scrollTo({ left: (frame.current.scrollWidth - frame.current.clientWidth) / 2 });
  }, [nodes]);

  const level = (own: readonly (TreeNode | undefined)[]): JSX.Element | null => {
    const shown = own.filter((node): node is TreeNode => node !== undefined && drawn.has(node));
    if (shown.length === 0) return null;
    return (
      <ul>
        {shown.map((node) => {
          const differs = shared !== undefined && !shared.has(identity(node));
          const classes = `node ${node.rule ? "rule" : "leaf"} ${differs ? "differs" : ""}`;
          return (
            <li key={nodes.indexOf(node)}>
              {onPick ? (
                // Hundreds of stops would bar the keyboard's way.
                <button type="button" tabIndex={-1} class={classes} onClick={() => onPick(node)}>
                  {words(node)}
                </button>
              ) : (
                <span class={classes}>{words(node)}</span>
              )}
              {level(node.children.map((child) => nodes[child]))}
            </li>
          );
        })}
      </ul>
    );
  };

  return (
    <figure class="tree" aria-label={caption}>
      <figcaption>
        {caption}
        {drawn.size < nodes.length && `: the top ${drawn.size} of ${nodes.length} nodes`}
      </figcaption>
      <div class="scroller" ref={frame}>
        {level(near.filter(({ depth }) => depth === 0))}
      </div>
    </figure>
  );
}

function identity({ name, start, end }: TreeNode): string {
  return `${start} ${end} ${name}`;
}

/** A leaf shows its text, and its name only if that says more. */
function words({ name, text }: TreeNode): JSX.Element {
  if (text === undefined) return <>{clipped(name, 40)}</>;
  const isPlain = [text, `'${text}'`, `"${text}"`].includes(name) && text.trim() !== "";
  const spelt = text.trim() === text && text !== "" ? text : JSON.stringify(text);
  return (
    <>
      {!isPlain && <small>{clipped(name, 24)}</small>}
      {clipped(spelt, 24)}
    </>
  );
}

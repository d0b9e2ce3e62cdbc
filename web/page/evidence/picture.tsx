import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Switch } from "../controls";

/** A wider picture would shrink to nothing, so it starts at its own size. */
const MOST_FITTED_PIXELS = 3000;

/** The corner of the first step that is drawn in colour. */
const ENABLED = /<rect x="(\d+)" y="(\d+)"[^>]* fill="#/;

/** As an image, an SVG can run no script and load nothing, whatever is in it. */
export function Picture({ svg, caption }: { svg: string; caption: string }): JSX.Element {
  const [chosen, setFits] = useState<boolean | undefined>(undefined);
  const fits = chosen ?? Number(/ width="(\d+)/.exec(svg)?.[1]) <= MOST_FITTED_PIXELS;

  // Most of a large picture is out of sight, and its corner is often blank.
  const image = useRef<HTMLImageElement>(null);
  const showEnabled = () => {
    const [, x, y] = ENABLED.exec(svg) ?? [];
    const frame = image.current?.parentElement;
    if (!frame || !image.current?.naturalWidth || x === undefined) return;
    const scale = image.current.width / image.current.naturalWidth;
    const [left, top] = [Number(x) * scale, Number(y) * scale];
    frame.scrollTo(left - frame.clientWidth / 2, top - frame.clientHeight / 2);
  };
  useLayoutEffect(showEnabled, [fits]);

  return (
    <figure class={`picture ${fits ? "fits" : ""}`}>
      <figcaption>
        {caption}
        <Switch label="Fit" value={fits} onChange={setFits} />
      </figcaption>
      <div class="scroller">
        <img
          ref={image}
          onLoad={showEnabled}
          alt={caption}
          src={`data:image/svg+xml,${encodeURIComponent(svg)}`}
        />
      </div>
    </figure>
  );
}

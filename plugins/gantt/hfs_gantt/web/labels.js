// Fits a job's name to a bar. Sizes are in pixels.

const LABEL_PADDING = 4;
const LABEL_SIZES = plan.barHeight >= 20 ? [12, 10] : [11, 9];

const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;
const textWidths = new Map();

function textWidth(text, size) {
  const key = `${size} ${text}`;
  if (!textWidths.has(key)) {
    ruler.font = `${size}px ${fontFamily}`;
    // The page sets digits at one width, which a canvas cannot.
    textWidths.set(key, ruler.measureText(text.replace(/\d/g, "0")).width);
  }
  return textWidths.get(key);
}

/** The whole name if at all possible, else the longest short form; level before upright. */
function fittingLabel(labels, width) {
  const [large, small] = LABEL_SIZES;
  if (textWidth(labels[0], large) <= width - 2 * LABEL_PADDING)
    return { text: labels[0], size: large };
  for (const text of labels) {
    const length = textWidth(text, small);
    if (length <= width - LABEL_PADDING) return { text, size: small };
    if (length <= plan.barHeight - 1 && width >= 1.3 * small)
      return { text, size: small, isUpright: true };
  }
  return null;
}

function barLabel(bar, left, right, y, scale) {
  const label = right - left > 2 * LABEL_PADDING && fittingLabel(labelsOf(bar), right - left);
  if (!label) return null;
  const kind = `label${lookOf(bar)}${label.isUpright ? " upright" : ""}`;
  const x = scale.percent((left + right) / 2);
  return svg(
    "text",
    { x, y, class: kind, "font-size": label.size, fill: barColour(bar).ink },
    label.text,
  );
}

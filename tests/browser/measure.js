// The faults of the charts on the page, as sentences.
({ leastFont, leastPlot }) => {
  const faults = [];
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 3 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.45 * Math.min(a.height, b.height);
  for (const chart of document.querySelectorAll('[data-testid="stVegaLiteChart"]')) {
    const svg = chart.querySelector("svg.marks");
    const title = svg.querySelector(".role-title-text")?.textContent;
    const whole = svg.getBoundingClientRect();
    const place = chart.getBoundingClientRect();
    const isCard = !!chart.closest('[class*="st-key-cards_"]');
    const plot = svg.querySelector(".role-frame > g > path.background").getBBox().height;
    if (plot < (isCard ? 40 : leastPlot)) faults.push(`${title}: the plot is ${plot} px tall`);
    if (whole.width > place.width + 3 || whole.height > place.height + 3) {
      faults.push(`${title}: the chart is larger than its place`);
    }
    const texts = [...svg.querySelectorAll("text")].filter(
      (text) => text.textContent.trim() && getComputedStyle(text).opacity !== "0",
    );
    for (const text of texts) {
      const box = text.getBoundingClientRect();
      const size = parseFloat(getComputedStyle(text).fontSize);
      // A text's box is taller than its letters, or wider if the text stands upright.
      const [across, down] = /rotate/.test(text.getAttribute("transform")) ? [0.25 * size, 1] : [1, 0.25 * size];
      if (size < (isCard ? 12 : leastFont)) faults.push(`${title}: "${text.textContent}" is ${size} px`);
      const isCut =
        box.left < whole.left - across || box.right > whole.right + across ||
        box.top < whole.top - down || box.bottom > whole.bottom + down;
      if (isCut || text.textContent.endsWith("…")) faults.push(`${title}: "${text.textContent}" is cut`);
    }
    const names = texts.filter((text) => text.closest(".role-mark, .role-legend-label"));
    names.forEach((first, at) => {
      for (const second of names.slice(at + 1)) {
        if (overlap(first.getBoundingClientRect(), second.getBoundingClientRect())) {
          faults.push(`${title}: "${first.textContent}" covers "${second.textContent}"`);
        }
      }
    });
  }
  const main = '.st-key-shown [data-testid="stVegaLiteChart"] svg.marks';
  for (const svg of document.querySelectorAll(main)) {
    const past = Math.round(svg.getBoundingClientRect().bottom - window.innerHeight);
    const title = svg.querySelector(".role-title-text")?.textContent;
    if (past > 0) faults.push(`${title}: it ends ${past} px under the screen`);
  }
  if (document.querySelector('[data-testid="stException"]')) faults.push("an exception is shown");
  return faults;
}

// A click on a line's name picks out that line in every chart of the view. A second click on it,
// or one anywhere else in a chart, lets go. This stays in the browser, and costs no run of the script.
if (!window.legendsLinked) {
  window.legendsLinked = true;
  const CHART = '[data-testid="stVegaLiteChart"] svg.marks';
  const BESIDE_A_LINE = ".role-mark.mark-text text";
  const click = (target) => target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  let picked;
  document.addEventListener("click", (event) => {
    const clicked = event.target.closest?.(CHART);
    if (!event.isTrusted || event.shiftKey || !clicked?.querySelector(".mark-line")) return;
    const name = event.target.closest(`.role-legend-entry .role-scope > g, ${BESIDE_A_LINE}`)?.textContent;
    picked = name === picked ? undefined : name;
    for (const chart of document.querySelectorAll(CHART)) {
      if (!chart.querySelector(".mark-line")) continue;
      const labels = [...chart.querySelectorAll(`.role-legend-label text, ${BESIDE_A_LINE}`)];
      const entry = labels.find((label) => label.textContent === picked);
      click(chart);
      if (entry) click(entry);
    }
  });
}

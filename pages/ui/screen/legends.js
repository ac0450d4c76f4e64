// A click on a legend's entry picks out that line in every chart of the view. A second click on it,
// or one anywhere else in a chart, lets go. This stays in the browser, and costs no run of the script.
if (!window.legendsLinked) {
  window.legendsLinked = true;
  const CHART = '[data-testid="stVegaLiteChart"] svg.marks';
  const click = (target) => target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  let picked;
  document.addEventListener("click", (event) => {
    if (!event.isTrusted || event.shiftKey || !event.target.closest(CHART)) return;
    const name = event.target.closest(".role-legend-entry .role-scope > g")?.textContent;
    picked = name === picked ? undefined : name;
    for (const chart of document.querySelectorAll(CHART)) {
      const labels = [...chart.querySelectorAll(".role-legend-label text")];
      const entry = labels.find((label) => label.textContent === picked);
      click(chart);
      if (entry) click(entry);
    }
  });
}

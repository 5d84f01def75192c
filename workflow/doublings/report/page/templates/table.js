// Sorts and searches the first table. Only so many rows show at once, which keeps a large study quick.
const table = document.getElementById("overview");

if (table) {
  const [search, more, shown] = ["search", "more", "shown"].map((id) => document.getElementById(id));
  const body = table.tBodies[0];
  const step = Number(table.dataset.atOnce);
  const total = Number(table.dataset.rows);
  let rows, words, headings;
  let sorted = false;
  const collator = new Intl.Collator("en", { numeric: true });
  let limit = step;

  const load = () => {
    if (rows) return;
    body.insertAdjacentHTML("beforeend", document.getElementById("further-rows").textContent);
    rows = [...body.querySelectorAll("tr:not(.group)")];
    headings = [...body.querySelectorAll(".group")];
    const text = (row) => `${row.dataset.name} ${row.cells[0].textContent} ${row.cells[5].textContent}`;
    words = new Map(rows.map((row) => [row, text(row).toLowerCase()]));
  };

  const count = (found) => {
    more.hidden = found <= limit;
    shown.textContent = `${Math.min(found, limit).toLocaleString("en")} of ${total.toLocaleString("en")} shown`;
  };

  const show = () => {
    load();
    const wanted = search.value.toLowerCase().split(/\s+/);
    let found = 0;
    for (const row of rows) {
      const matches = wanted.every((word) => words.get(row).includes(word));
      found += matches;
      const hidden = !matches || found > limit;
      if (row.hidden !== hidden) row.hidden = hidden;
    }
    for (const row of headings) row.hidden = sorted || search.value !== "" || row.nextElementSibling.hidden;
    count(found);
  };

  const keyOf = (cell) => {
    const number = cell.querySelector("[data-value]");
    return number ? Number(number.dataset.value) : cell.textContent.trim() || null;
  };

  const sort = (header) => {
    load();
    sorted = true;
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keys = new Map(rows.map((row) => [row, keyOf(row.cells[header.cellIndex])]));
    rows.sort((first, second) => {
      const [a, b] = [keys.get(first), keys.get(second)];
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
    });
    body.replaceChildren();
    for (const row of rows) body.append(row);
    show();
  };

  for (const header of table.tHead.rows[0].cells) header.addEventListener("click", () => sort(header));
  search.addEventListener("input", () => {
    limit = step;
    show();
  });
  more.addEventListener("click", () => {
    limit += step;
    show();
  });
  count(total);
}

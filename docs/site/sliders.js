// Draws the run that the controls select. sliders.py made the runs, and nothing is solved here.
const data = JSON.parse(document.getElementById("runs").textContent);
const form = document.getElementById("sliders");
const svg = form.querySelector("svg");
const { algorithm, start } = form.elements;
const MARGIN = 0.25;

// SVG's second coordinate points down.
const flipped = (points) => points.map(([x, y]) => [x, -y]);

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function drawPolygon() {
  // One frame holds every run, so that the picture stays still as the controls move.
  const all = flipped([...data.outline, ...Object.values(data.runs).flatMap((run) => run.points)]);
  const [left, top] = [0, 1].map((k) => all.reduce((a, p) => Math.min(a, p[k]), Infinity) - MARGIN);
  const [right, low] = [0, 1].map((k) => all.reduce((a, p) => Math.max(a, p[k]), -Infinity) + MARGIN);
  set(svg, { viewBox: [left, top, right - left, low - top].join(" ") });
  set(svg.querySelector(".outline"), { points: flipped(data.outline).join(" ") });
  set(svg.querySelector(".path"), { points: flipped(data.path).join(" ") });
  const [x, y] = flipped(data.path).at(-1);
  set(svg.querySelector(".optimum"), { x, y });
}

function outcome(run) {
  if (run.refusal) return `The solver refuses this start: ${run.refusal}.`;
  const count = `${run.iterations} iterations`;
  return run.failure ? `No optimum after ${count}: ${run.failure}.` : count;
}

function drawRun() {
  const own = data.methods[algorithm.value].sliders;
  for (const [name, values] of Object.entries(data.sliders)) {
    const slider = form.elements[name];
    slider.disabled = !own.includes(name);
    const text = slider.disabled ? "is not a setting here" : `= ${values[slider.value]}`;
    form.querySelector(`[data-value=${name}]`).textContent = text;
    slider.setAttribute("aria-valuetext", values[slider.value]);
  }
  const places = own.map((name) => form.elements[name].value);
  const run = data.runs[[algorithm.value, start.value, ...places].join("/")];
  const points = flipped(run.points);
  const r = points.length > 40 ? 0.035 : 0.06;
  const dot = ([cx, cy]) => set(document.createElementNS(svg.namespaceURI, "circle"), { cx, cy, r });
  svg.querySelector(".iterates").replaceChildren(...points.map(dot));
  set(svg.querySelector(".steps"), { points: points.join(" ") });
  set(svg.querySelector(".start"), { cx: points[0][0], cy: points[0][1] });
  const count = document.getElementById("count");
  count.textContent = outcome(run);
  count.classList.toggle("solved", !run.refusal && !run.failure);
}

for (const [key, { name }] of Object.entries(data.methods)) algorithm.add(new Option(name, key));
for (const name of data.starts) start.add(new Option(name));
for (const [name, values] of Object.entries(data.sliders)) {
  form.elements[name].max = values.length - 1;
  form.elements[name].value = values.indexOf(data.defaults[name]);
}
form.addEventListener("input", drawRun);
drawPolygon();
drawRun();

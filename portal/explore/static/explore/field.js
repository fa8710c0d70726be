// A flow field's mean plane. A click on a node shows its history beside it.

const COLOURS = ["#12395b", "#c8551b", "#2f8f83"];
const SETTINGS = { displayModeBar: false, responsive: true };
const FRAME = { margin: { l: 56, r: 8, t: 26, b: 42 }, font: { size: 12 } };
const RETRY_MILLISECONDS = 2000;

const byId = (id) => document.getElementById(id);
const { plane: planeUrl, node: nodeUrl, length, velocity } = byId("field").dataset;
const inputs = [...document.querySelectorAll("#field-choice [name=point]")];
const say = (text) => (byId("field-status").textContent = text);
const library = window.Plotly ?? new Promise((loaded) => byId("plotly").addEventListener("load", loaded));

/** Long work answers 202 until its job is done. A refusal is shown, and gives null. */
async function fetched(url) {
  try {
    let response;
    while ((response = await fetch(url, { headers: { Accept: "application/json" } })).status === 202) {
      await new Promise((done) => setTimeout(done, RETRY_MILLISECONDS));
    }
    const answer = await response.json();
    if (response.ok) return answer;
    say(answer.findings.map((each) => each.message).join(" "));
  } catch {
    say("The server could not be reached. Try again.");
  }
  return null;
}

const present = (values) => values.filter((value) => value !== null);

function drawPlane(plane, point) {
  const name = byId("component").value;
  const sorted = Float64Array.from(present(plane.means[name].flat())).sort();
  const [zmin, zmax] = [0.01, 0.99].map((share) => sorted[Math.floor(share * sorted.length)]);
  const [across, up] = plane.axes;
  const map = {
    type: "heatmap", x: plane.columns, y: plane.rows, z: plane.means[name], zmin, zmax,
    colorscale: "Viridis", hoverongaps: false,
    colorbar: { title: { text: `${name} (${velocity})`, side: "right" }, thickness: 12, outlinewidth: 0 },
    hovertemplate: `${across} %{x:.4~g}, ${up} %{y:.4~g}: %{z:.4~g}<extra></extra>`,
  };
  const marks = point ? [{ x: point[0], y: point[1], text: "◎", showarrow: false, font: { size: 20, color: COLOURS[1] } }] : [];
  const axis = (text) => ({ title: { text: `${text} (${length})`, standoff: 6 }, constrain: "domain", showgrid: false, zeroline: false, showline: true, mirror: true });
  const layout = { ...FRAME, xaxis: axis(across), yaxis: { ...axis(up), scaleanchor: "x" }, annotations: marks, uirevision: true };
  return Plotly.react(byId("field-plane"), [map], layout, SETTINGS);
}

function drawHistory({ seconds, velocities }) {
  const names = Object.keys(velocities);
  const layout = { ...FRAME, showlegend: false, grid: { rows: names.length, columns: 1, ygap: 0.15 } };
  layout.xaxis = { title: { text: seconds ? "Time (s)" : "Frame", standoff: 6 }, zeroline: false };
  const lines = names.map((name, index) => {
    const suffix = index ? index + 1 : "";
    layout[`yaxis${suffix}`] = { title: { text: `${name} (${velocity})`, standoff: 6 }, zeroline: false };
    const style = { mode: "lines+markers", line: { color: COLOURS[index], width: 1 }, marker: { size: 3 } };
    return { name, x: seconds ?? undefined, y: velocities[name], yaxis: `y${suffix}`, ...style };
  });
  return Plotly.react(byId("field-history"), lines, layout, SETTINGS);
}

/** Of the nodes that have a mean, the one nearest to the middle. */
function middleNode({ columns, rows, means }) {
  let [best, least] = [null, Infinity];
  Object.values(means)[0].forEach((row, j) => row.forEach((value, i) => {
    const distance = Math.hypot(i - columns.length / 2, j - rows.length / 2);
    if (value !== null && distance < least) [best, least] = [[columns[i], rows[j]], distance];
  }));
  return best;
}

async function start() {
  const [plane] = await Promise.all([fetched(planeUrl), library]);
  byId("field-plane").setAttribute("aria-busy", "false");
  if (!plane) return;
  let [shown, asked] = [null, null];

  async function show(point) {
    asked = point;
    const node = await fetched(`${nodeUrl}?point=${encodeURIComponent(point)}`);
    if (!node || asked !== point) return;
    shown = node.point;
    inputs.forEach((input, index) => (input.value = shown[index]));
    await Promise.all([drawPlane(plane, shown), drawHistory(node)]);
    const [first] = Object.values(node.velocities);
    say(`At ${node.place}, ${present(first).length} of ${first.length} vectors are valid. Click another node for its history.`);
  }

  await drawPlane(plane, shown);
  byId("field-plane").on("plotly_click", ({ points: [{ x, y }] }) => show([x, y]));
  byId("component").addEventListener("change", () => drawPlane(plane, shown));
  byId("field-choice").addEventListener("submit", () => show(inputs.map((input) => input.valueAsNumber)));
  const middle = middleNode(plane);
  if (middle) await show(middle);
  else say("No node has a valid vector in a tenth of the frames.");
}

byId("field-choice").addEventListener("submit", (event) => event.preventDefault());
start();

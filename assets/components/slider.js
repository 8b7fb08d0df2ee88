const STEPS = 200

// Accepts 1,200.5 and 0,25 alike. "1,200" could be either, and is taken as thousands, as the page writes them.
function parse(text) {
  const plain = text.trim().replace("−", "-").replaceAll(" ", "")
  const grouped = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain)
  return plain ? Number(grouped ? plain.replaceAll(",", "") : plain.replace(",", ".")) : NaN
}

export function render({model}) {
  const root = document.createElement("div")
  root.className = "field"
  root.innerHTML = `<label><span class="name"></span><input type="text" inputmode="decimal"><span class="unit"></span></label>
    <input type="range" min="0" aria-describedby="note"><div id="note" class="note"></div>`
  const [name, unit, note] = [".name", ".unit", ".note"].map((selector) => root.querySelector(selector))
  const [box, track] = root.querySelectorAll("input")
  let value = model.value, waiting = false, next = null, dragging = false, typing = false

  const warp = (x) => (model.log ? Math.log(Math.max(x, 1e-300)) : x)
  const share = (x) => (warp(x) - warp(model.start)) / (warp(model.end) - warp(model.start))
  const steps = () => (model.integer && !model.log ? Math.min(model.end - model.start, 1000) : STEPS)
  const at = (step) => {
    const x = warp(model.start) + (step / steps()) * (warp(model.end) - warp(model.start))
    return model.log ? Math.exp(x) : x
  }
  // The roundest number, in the unit shown, that still belongs to this step of the track.
  const from_track = () => {
    const step = Number(track.value)
    if (step === 0 || step === steps()) return step ? model.end : model.start
    if (model.integer) return Math.round(at(step))
    const grain = 10 ** Math.floor(Math.log10((at(step + 1) - at(step)) * model.factor * 1.0001))
    return Number((Math.round((at(step) * model.factor) / grain) * grain).toPrecision(12)) / model.factor
  }
  const format = (x) => {
    const shown = x * model.factor, typed = Number(shown.toPrecision(12))
    const short = String(Math.abs(typed)).length <= (Math.abs(typed) < 1e4 ? 6 : 11)
    return String(short ? typed : Math.abs(shown) >= 100 ? Math.round(shown) : Number(shown.toPrecision(3)))
  }

  function draw(move_thumb = !dragging) {
    name.textContent = model.label
    unit.textContent = model.unit
    note.textContent = model.error || model.hint
    note.role = model.error ? "alert" : null
    root.classList.toggle("bare", !model.track)
    box.disabled = track.disabled = model.disabled
    box.ariaLabel = track.ariaLabel = model.unit ? `${model.label} (${model.unit})` : model.label
    if (!typing) box.value = value === null ? "" : format(value)
    track.max = steps()
    if (move_thumb) track.value = Math.round(Math.min(1, Math.max(0, share(value ?? model.start))) * steps())
    track.ariaValueText = `${box.value} ${model.unit}`
    track.style.setProperty("--share", `${(100 * track.value) / steps()}%`)
  }
  function send(x) {
    if (waiting) next = x
    else model.send_msg(x)
    waiting = true
  }
  function settle(x) {
    if (waiting || dragging) return
    const unchanged = x === value
    value = x
    draw(!unchanged)
  }

  track.addEventListener("input", () => {
    dragging = true
    value = from_track()
    draw()
    if (model.live) send(value)
  })
  track.addEventListener("change", () => {
    dragging = false
    if (!model.live) send(value)
    else settle(model.value)
  })
  // A drag that ends where it began raises no change event.
  track.addEventListener("pointerup", () => setTimeout(() => { dragging = false }))
  box.addEventListener("input", () => { typing = true })
  box.addEventListener("blur", () => { typing = false })
  box.addEventListener("change", () => {
    const typed = parse(box.value) / model.factor
    typing = false
    if (isFinite(typed)) send((value = typed))
    draw()
  })
  model.on("msg:custom", (answer) => {
    const queued = next
    waiting = false
    next = null
    if (queued === null) settle(answer.value)
    else send(queued)
  })
  model.on("value", () => settle(model.value))
  model.on(["label", "hint", "error", "start", "end", "log", "unit", "factor", "disabled", "track"], () => draw())
  draw()
  return root
}

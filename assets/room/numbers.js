// The questions in numbers. Answers are metric, with cover as a share, whatever units the boxes show.

import {find, on_choice, set_text, show_choice} from "./parts.js"

const PERCENT = {label: "%", factor: 100}
const BOXES = ["lowest", "highest", "point-0", "point-1", "point-2", "chance"]

// As on the dashboard: 1,200.5 and 0,25 alike, with "1,200" taken as thousands. The box then shows what was read.
function parse(text) {
  const plain = text.replace(/[\s%]/g, "")
  const grouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain)
  const digits = grouped ? plain.replace(/,/g, "") : plain.replace(",", ".")
  return /^(\d+\.?\d*|\.\d+)$/.test(digits) ? Number(digits) : NaN
}

const rounded = (value, digits) => String(Number(value.toPrecision(digits)))
const has_extremes = (given) => given.lowest !== null && given.highest !== null

export function is_complete(given) {
  if (given.method === "roulette") return has_extremes(given) && given.chips.filter(Boolean).length >= 2
  return has_extremes(given) && (given.method === "range" || !given.points.includes(null))
}

export class NumbersForm {
  constructor(questions, connection, on_change) {
    Object.assign(this, {questions, connection, names: Object.keys(questions.quantities), chosen: "cover"})
    const ask_about = (name) => { this.chosen = name; on_change() }
    on_choice("quantities", ask_about, questions.quantities)
    on_choice("methods", (method) => this.answer({method}), questions.methods)
    for (const id of BOXES) {
      find(id).oninput = () => this.read(id)
      find(id).onblur = () => setTimeout(on_change)
    }
    find("next").onclick = () => {
      ask_about(this.names[this.names.indexOf(this.quantity) + 1])
      find("quantities").scrollIntoView({block: "nearest"})
    }
    find("clear").onclick = () => {
      this.drawn = null
      this.answer({lowest: null, highest: null, points: [null, null, null], chips: this.given.chips.map(() => 0)})
    }
    find("bins").onclick = ({target}) => {
      const place = [...find("bins").children].indexOf(target.parentElement)
      if (target.value) this.answer({chips: this.given.chips.map((chips, at) => chips + (at === place) * target.value)})
    }
  }

  get given() { return this.connection.answers[this.quantity] }

  answer(changes) { this.connection.change(this.quantity, {...this.given, ...changes}) }

  read(id) {
    const box = find(id), typed = parse(box.value) / (id === "chance" ? PERCENT : this.unit).factor
    const value = typed <= this.questions.limits.number ? typed : null
    this.mark(box, value === null && box.value.trim() ? "Type a number, such as 1.5" : "")
    const place = id.match(/point-(\d)/)?.[1]
    if (place) this.answer({points: this.given.points.map((point, at) => (at === Number(place) ? value : point))})
    else this.answer({[id]: id === "chance" ? value ?? 0 : value})
  }

  mark(box, problem) {
    box.setAttribute("aria-invalid", Boolean(problem))
    box.nextElementSibling.textContent = problem
  }

  show(units, only) {
    this.quantity = only ?? this.chosen
    const {given, questions, quantity} = this, about = questions.quantities[quantity], method = questions.methods[given.method]
    this.unit = about.units[units]
    find("quantities").hidden = Boolean(only)
    show_choice("quantities", quantity)
    for (const button of find("quantities").children) {
      const label = (is_complete(this.connection.answers[button.value]) ? "✓ " : "") + questions.quantities[button.value].label
      if (button.textContent !== label) button.textContent = label
    }
    show_choice("methods", given.method)
    set_text("question", about.question)
    set_text("ask", method.ask)
    this.show_boxes(method, `${quantity} ${units}`)
    // The middle is asked for only after the extremes, so that it cannot anchor them.
    find("middle").hidden = !has_extremes(given)
    find("points").hidden = !method.points.length
    find("sureness").hidden = given.method !== "range"
    find("bins").hidden = given.method !== "roulette"
    if (given.method === "roulette" && has_extremes(given)) this.show_bins()
    const next = only ? undefined : questions.quantities[this.names[this.names.indexOf(quantity) + 1]]
    find("next").hidden = !next
    set_text("next", `Next: ${next?.label.toLowerCase()}`)
    find("clear").hidden = given.lowest === null && given.highest === null
  }

  show_boxes(method, question) {
    const {given} = this, values = [given.lowest, given.highest, ...given.points, given.chance || null]
    const labels = ["Lowest plausible", "Highest plausible", ...[0, 1, 2].map((at) => method.points[at] ?? ""), "Chance"]
    const is_new = question !== this.drawn
    this.drawn = question
    BOXES.forEach((id, at) => {
      const box = find(id), unit = id === "chance" ? PERCENT : this.unit
      box.previousElementSibling.textContent = `${labels[at]} (${unit.label})`
      if (is_new) this.mark(box, "")
      const is_theirs = box === document.activeElement || box.getAttribute("aria-invalid") === "true"
      if (is_new || !is_theirs) box.value = values[at] === null ? "" : rounded(values[at] * unit.factor, 6)
    })
  }

  show_bins() {
    const {lowest, highest, chips} = this.given, bins = find("bins")
    const edge = (at) => rounded((lowest + ((highest - lowest) * at) / chips.length) * this.unit.factor, 3)
    if (bins.children.length !== chips.length) {
      bins.replaceChildren(...chips.map(() => find("bin").content.firstElementChild.cloneNode(true)))
    }
    chips.forEach((count, at) => {
      const [name, less, heap, total, more] = bins.children[at].children
      name.textContent = `${edge(at)} to ${edge(at + 1)}${this.unit.label === "%" ? "" : " "}${this.unit.label}`
      less.setAttribute("aria-label", `Take a chip from ${name.textContent}`)
      more.setAttribute("aria-label", `Add a chip to ${name.textContent}`)
      less.disabled = count < 1
      heap.style.setProperty("--chips", count)
      total.textContent = count || ""
    })
  }
}

export function render({model, el}) {
  const veil = document.createElement("div")
  veil.innerHTML = `<div class="label" role="status"><span class="spinner"></span><span></span></div>`
  const [spinner, words] = veil.firstChild.children
  const draw = () => {
    veil.className = model.blank ? "veil blank" : "veil"
    veil.hidden = !model.blank && !model.working
    spinner.hidden = !model.working
    words.textContent = model.working ? `${model.message}…` : "Nothing to show yet."
  }
  model.on(["blank", "working", "message"], draw)
  draw()
  return veil
}

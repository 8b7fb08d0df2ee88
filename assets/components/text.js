export function render({model, el}) {
  const box = document.createElement("div")
  const draw = () => {
    const focused = el.getRootNode().activeElement?.dataset.pick
    box.className = `text ${model.kind}`
    box.role = {error: "alert", warning: "status", success: "status", info: "status", heading: "heading", title: "heading"}[model.kind] ?? null
    box.ariaLevel = {title: 1, heading: 2}[model.kind] ?? null
    box.innerHTML = model.html
    el.getRootNode().host.toggleAttribute("data-empty", !model.html)
    if (focused) box.querySelector(`[data-pick="${CSS.escape(focused)}"]`)?.focus()
  }
  box.addEventListener("click", (event) => {
    const picked = event.target.closest("[data-pick]")
    if (picked) model.send_msg(picked.dataset.pick)
  })
  model.on(["html", "kind"], draw)
  draw()
  return box
}

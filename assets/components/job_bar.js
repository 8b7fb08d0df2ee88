export function render({model, el}) {
  const root = document.createElement("div")
  root.innerHTML = `<div class="field busy"><div class="note" role="status"></div><progress aria-label="Progress"></progress>
    <button>Cancel</button></div><div class="text error" role="alert"></div>`
  const [busy, failed] = root.children
  const [message, bar, cancel] = busy.children
  const draw = () => {
    el.getRootNode().host.toggleAttribute("data-empty", !model.running && !model.error)
    busy.hidden = !model.running
    failed.hidden = !model.error
    failed.textContent = model.error
    message.textContent = model.message
    if (model.progress > 0) bar.value = model.progress
    else bar.removeAttribute("value")
  }
  cancel.addEventListener("click", () => model.send_msg("cancel"))
  model.on(["running", "progress", "message", "error"], draw)
  draw()
  return root
}

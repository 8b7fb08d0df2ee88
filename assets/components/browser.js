export function render({model}) {
  const toast = Object.assign(document.createElement("div"), {hidden: true, role: "status"})
  let timer
  const show_address = () => history.replaceState(null, "", model.address)
  const show_theme = () => { document.documentElement.dataset.dark = model.dark }
  model.on("address", show_address)
  model.on("dark", show_theme)
  model.on("msg:custom", ({go, text, kind}) => {
    if (go) return location.assign(go)
    Object.assign(toast, {hidden: false, className: `text ${kind}`, textContent: text})
    clearTimeout(timer)
    timer = setTimeout(() => { toast.hidden = true }, (kind === "error" ? 12000 : 4000) + 40 * text.length)
  })
  toast.addEventListener("click", () => { toast.hidden = true })
  Bokeh.documents[0].on_event("connection_lost", () => setTimeout(() => {
    const textContent = "The connection to Midstory is lost. If it has stopped, start it again. Then reload this page to get your work back."
    document.body.append(Object.assign(document.createElement("div"), {className: "offline", role: "alert", textContent}))
  }, 1000))
  show_address()
  show_theme()
  return toast
}

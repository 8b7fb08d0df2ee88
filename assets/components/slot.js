export function render({model, el, view}) {
  // Bokeh lays out the whole tree once for every element that changes size, which takes seconds on a full page.
  // Do it once a frame, and only for the page in view.
  const lay_out = Object.getPrototypeOf(view).compute_layout
  let due = false
  view.compute_layout = () => {
    if (due || !model.shown) return
    due = true
    const run = () => {
      if (!due) return
      due = false
      if (model.shown) lay_out.call(view)
    }
    requestAnimationFrame(run)
    setTimeout(run, 100) // a background tab gets no frames
  }
  const show = () => {
    el.getRootNode().host.style.display = model.shown ? "" : "none"
    view.compute_layout()
  }
  model.on("shown", show)
  show()
  return model.get_child("content")
}

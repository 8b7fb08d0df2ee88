// Bokeh's pan and zoom tools answer only to a pointer. This lets the keyboard do the same.
const MOVES = {
  ArrowLeft: [-0.2, 0, 1], ArrowRight: [0.2, 0, 1], ArrowDown: [0, -0.2, 1], ArrowUp: [0, 0.2, 1],
  "+": [0, 0, 2 / 3], "=": [0, 0, 2 / 3], "-": [0, 0, 3 / 2],
}

export default ({plot}) => {
  const view = Bokeh.index.find_one(plot)
  if (!view || view.el.role) return
  Object.assign(view.el, {tabIndex: 0, role: "application", ariaLabel: "Map. Arrow keys move it, plus and minus zoom, Home resets."})
  // A map can fill a phone, so a finger on it scrolls the page unless the map is the page's main work.
  if (matchMedia("(pointer: coarse)").matches && !plot.toolbar.active_scroll) {
    for (const tool of plot.toolbar.gestures.pan.tools) tool.active = false
  }
  view.el.addEventListener("keydown", (event) => {
    if (!(event.key === "Home" || MOVES[event.key]) || event.ctrlKey || event.metaKey || event.altKey) return
    event.preventDefault()
    if (event.key === "Home") return view.reset()
    const [east, north, zoom] = MOVES[event.key]
    for (const [range, shift] of [[plot.x_range, east], [plot.y_range, north]]) {
      const span = range.end - range.start, middle = range.start + span * (0.5 + shift)
      range.setv({start: middle - (span * zoom) / 2, end: middle + (span * zoom) / 2})
    }
    view.trigger_ranges_update_event()
  })
}

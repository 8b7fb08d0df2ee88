// While a drag does not move the map, show it as a line from where it began.
export default ({plot, line}, {event_name, x, y}) => {
  if (plot.toolbar.active_drag !== null) return
  const from = event_name == "panstart" ? {x: [x], y: [y]} : line.data
  const is_over = event_name == "panend" || !from.x.length
  line.data = is_over ? {x: [], y: []} : {x: [from.x[0], x], y: [from.y[0], y]}
}

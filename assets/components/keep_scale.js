// Give both axes the same metres per pixel. Show the whole plot, unless the user has zoomed or panned.
export default ({plot}, changed) => {
  const {x_range: x, y_range: y} = plot
  const frame = Bokeh.index.find_one(plot)?.frame.bbox
  if (!frame?.width || !frame.height || plot.tags.length < 4) return
  const [west, south, east, north] = plot.tags
  const scale = 1.02 * Math.max((east - west) / frame.width, (north - south) / frame.height)
  const same_plot = plot.fitted === String(plot.tags)
  const moved = same_plot && (x.start !== x.reset_start || y.end !== y.reset_end)
  const shown = moved ? (x.end - x.start) / plot.fitted_width : scale
  for (const [range, middle, pixels] of [[x, (west + east) / 2, frame.width], [y, (south + north) / 2, frame.height]]) {
    const centre = moved ? (range.start + range.end) / 2 : middle
    range.setv({
      reset_start: middle - (scale * pixels) / 2,
      reset_end: middle + (scale * pixels) / 2,
      start: centre - (shown * pixels) / 2,
      end: centre + (shown * pixels) / 2,
    })
  }
  plot.fitted = String(plot.tags)
  plot.fitted_width = frame.width
}

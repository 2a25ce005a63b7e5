// The raster preview.

#include "python/support.hpp"
#include "svd/raster.hpp"

namespace svd::detail::python {
namespace {

Renderer make_renderer(const Array<double>& rows, const Array<std::uint32_t>& features,
                       const Array<std::uint32_t>& areas, bool is_exact, int threads,
                       const py::object& progress) {
  RasterSites sites{to_rows<Segment>(rows), to_rows<std::uint32_t>(features),
                    to_rows<std::uint32_t>(areas)};
  Watch watch(progress);
  const RendererOptions options{.method = is_exact ? RasterMethod::exact : RasterMethod::automatic,
                                .threads = threads,
                                .progress = watch.progress()};
  return watch.run([&] { return Renderer(std::move(sites), options); });
}

RasterWindow window_of(const Extent& extent, int width, int height, std::optional<double> reach) {
  RasterWindow window{.extent = to_box(extent), .width = width, .height = height};
  window.max_distance = reach.value_or(window.max_distance);
  return window;
}

py::tuple draw_window(Renderer& renderer, const Extent& extent, int width, int height,
                      std::optional<double> reach, const py::object& progress) {
  Watch watch(progress);
  const Raster raster = watch.run(
      [&] { return renderer.draw(window_of(extent, width, height, reach), watch.progress()); });
  Array<std::int64_t> features({raster.height, raster.width});
  std::transform(raster.features.begin(), raster.features.end(), features.mutable_data(),
                 [](std::uint32_t id) { return id == no_feature ? -1 : std::int64_t{id}; });
  return py::make_tuple(features,
                        to_array<double>(raster.distances, {raster.height, raster.width}));
}

Array<std::uint8_t> paint_window(Renderer& renderer, const Extent& extent, int width, int height,
                                 std::optional<double> reach, const py::object& progress) {
  Watch watch(progress);
  const Picture picture = watch.run(
      [&] { return renderer.paint(window_of(extent, width, height, reach), watch.progress()); });
  return to_array<std::uint8_t>(picture.rgba, {picture.height, picture.width, 4});
}

}  // namespace

void bind_renderer(py::module_& module) {
  // These wait for a drawing in progress, whose callback needs the GIL.
  const py::call_guard<py::gil_scoped_release> released;
  py::class_<Renderer>(module, "Renderer")
      .def(py::init(&make_renderer))
      .def("draw", draw_window)
      .def("paint", paint_window)
      .def("device", &Renderer::device, released)
      .def("fallback_reason", &Renderer::fallback_reason, released);
}

}  // namespace svd::detail::python

#include "raster/opengl/canvas.hpp"

#include <epoxy/gl.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>

#include "raster/tile.hpp"
#include "svd/error.hpp"

namespace svd::detail::raster {
namespace {

// A patch is one point sprite: a single vertex, where two triangles would take six.
constexpr const char* vertex_shader = R"(#version 330 core
uniform float tile_size;
layout(location = 0) in vec4 square;
layout(location = 1) in vec4 steps;
layout(location = 2) in vec4 reach;
layout(location = 3) in uint segment;
flat out vec4 patch_square;
flat out vec4 patch_steps;
flat out vec4 patch_reach;
flat out uint patch_segment;

void main() {
  gl_Position = vec4(square.xy * (2.0 / tile_size) - 1.0, 0.0, 1.0);
  gl_PointSize = square.z;
  patch_square = vec4(square.xy, length(reach.xy), square.w);
  patch_steps = steps;
  patch_reach = reach;
  patch_segment = segment;
}
)";

// The depth is the true distance to the segment, less the least distance at the square's centre.
// That difference is found without subtracting the two, so far segments compare as well as near.
constexpr const char* fragment_shader = R"(#version 330 core
flat in vec4 patch_square;
flat in vec4 patch_steps;
flat in vec4 patch_reach;
flat in uint patch_segment;
out uint nearest;

void main() {
  vec2 pixel = gl_FragCoord.xy - patch_square.xy;
  vec2 offset = patch_reach.xy;
  vec2 change = pixel.x * patch_steps.xy + pixel.y * patch_steps.zw;
  change.x -= clamp(offset.x + change.x, patch_reach.z, patch_reach.w);
  float sum = length(offset + change) + patch_square.z;
  float gain = dot(change, 2.0 * offset + change) / max(sum, 1e-20);
  // The gain is within one radius either way, and the lead within two.
  gl_FragDepth = clamp((gain + patch_square.w + 1.5) / 5.0, 0.0, 0.99);
  nearest = patch_segment;
}
)";

void check_gl(const char* task) {
  if (const GLenum code = glGetError(); code != GL_NO_ERROR) {
    throw Error(std::string("OpenGL failed to ") + task + " (error " + std::to_string(code) + ")");
  }
}

void attach_shader(GLuint program, GLenum stage, const char* source) {
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, 1, &source, nullptr);
  glCompileShader(shader);
  GLint is_compiled = GL_FALSE;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &is_compiled);
  if (is_compiled == GL_FALSE) {
    std::array<char, 1024> log{};
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    throw Error(std::string("OpenGL failed to compile a shader: ") + log.data());
  }
  glAttachShader(program, shader);
}

void use_shaders() {
  const GLuint program = glCreateProgram();
  attach_shader(program, GL_VERTEX_SHADER, vertex_shader);
  attach_shader(program, GL_FRAGMENT_SHADER, fragment_shader);
  glLinkProgram(program);
  glUseProgram(program);
  glUniform1f(glGetUniformLocation(program, "tile_size"), tile_size);
  check_gl("link the shaders");
}

void attach_target(GLenum attachment, GLenum format) {
  GLuint target = 0;
  glGenRenderbuffers(1, &target);
  glBindRenderbuffer(GL_RENDERBUFFER, target);
  glRenderbufferStorage(GL_RENDERBUFFER, format, tile_size, tile_size);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, target);
}

void use_framebuffer() {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  attach_target(GL_COLOR_ATTACHMENT0, GL_R32UI);
  attach_target(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
    throw Error("OpenGL cannot draw integers with a depth test");
  }
  glViewport(0, 0, tile_size, tile_size);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_LESS);  // So a tie stays with the lower segment, which is drawn first.
}

void use_point_sprites() {
  std::array<GLfloat, 2> sizes{};
  glGetFloatv(GL_POINT_SIZE_RANGE, sizes.data());
  if (sizes[1] < largest_patch) throw Error("OpenGL cannot draw large points");
  glEnable(GL_PROGRAM_POINT_SIZE);
}

// Describes Patch to the vertex shader, for the buffer that is bound.
void use_patch_layout() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes offsets as pointers.
  const auto at = [](std::size_t offset) { return reinterpret_cast<const void*>(offset); };
  GLuint layout = 0;
  glGenVertexArrays(1, &layout);
  glBindVertexArray(layout);
  glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, sizeof(Patch), at(offsetof(Patch, column)));
  glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, sizeof(Patch), at(offsetof(Patch, column_step)));
  glVertexAttribPointer(2, 4, GL_FLOAT, GL_FALSE, sizeof(Patch), at(offsetof(Patch, offset)));
  glVertexAttribIPointer(3, 1, GL_UNSIGNED_INT, sizeof(Patch), at(offsetof(Patch, segment)));
  for (GLuint location = 0; location < 4; ++location) glEnableVertexAttribArray(location);
}

// What the fragment shader computes, the plain way and in doubles.
double depth_at(const Patch& patch, int column, int row) {
  const double x = column + 0.5 - patch.column;
  const double y = row + 0.5 - patch.row;
  const double along = patch.offset[0] + x * patch.column_step[0] + y * patch.row_step[0];
  const double across = patch.offset[1] + x * patch.column_step[1] + y * patch.row_step[1];
  return std::hypot(along - std::clamp<double>(along, patch.ends[0], patch.ends[1]), across) -
         std::hypot(double{patch.offset[0]}, double{patch.offset[1]}) + patch.lead;
}

// A short slanting segment between two points so far off that floats cannot subtract their
// distances. Each is the nearest to a part of the square.
bool draws_true_distances(const GlCanvas& canvas) {
  constexpr float middle = largest_patch / 2.0F;
  constexpr float step = 1.4F / largest_patch;
  constexpr double slack = 1e-3;
  PatchStrips trial;
  std::vector<Patch>& patches = trial[0];
  patches = {{middle, middle, largest_patch, 0, {step, 0}, {0, step}, {1e7F, 0}, {}, 0},
             {middle, middle, largest_patch, 0.1F, {step, 0}, {0, step}, {-1e7F, 0}, {}, 1},
             {middle,
              middle,
              largest_patch,
              0,
              {0.6F * step, 0.8F * step},
              {-0.8F * step, 0.6F * step},
              {0, 0.5F},
              {-0.3F, 0.1F},
              2}};
  const std::vector<std::uint32_t> drawn = canvas.draw(trial, largest_patch, largest_patch);
  auto nearest = drawn.begin();
  for (int row = 0; row < largest_patch; ++row) {
    for (int column = 0; column < largest_patch; ++column, ++nearest) {
      if (*nearest >= patches.size()) return false;
      const double depth = depth_at(patches[*nearest], column, row);
      for (const Patch& other : patches) {
        if (depth_at(other, column, row) < depth - slack) return false;
      }
    }
  }
  return true;
}

}  // namespace

GlCanvas::GlCanvas() {
  use_shaders();
  use_framebuffer();
  use_point_sprites();
  glGenBuffers(1, &patch_buffer_);
  glBindBuffer(GL_ARRAY_BUFFER, patch_buffer_);
  use_patch_layout();

  // A trial finds a driver that draws wrongly, and has the shaders compiled while the caller is
  // still reading its input.
  constexpr float middle = largest_patch / 2.0F;
  PatchStrips trial;
  trial[0] = {{middle, middle, largest_patch, 1, {}, {}, {}, {}, 1},
              {middle, middle, largest_patch, 0, {}, {}, {}, {}, 2},
              {middle, middle, largest_patch, 1, {}, {}, {}, {}, 3}};
  std::vector<std::uint32_t> expected(largest_patch, 2);
  expected.push_back(no_feature);
  if (draw(trial, largest_patch + 1, 1) != expected || !draws_true_distances(*this)) {
    throw Error("OpenGL drew a trial wrongly");
  }
}

std::vector<std::uint32_t> GlCanvas::draw(const PatchStrips& strips, int width, int height) const {
  constexpr std::array<GLuint, 4> nothing{no_feature};
  glClearBufferuiv(GL_COLOR, 0, nothing.data());
  glClear(GL_DEPTH_BUFFER_BIT);
  glBindBuffer(GL_ARRAY_BUFFER, patch_buffer_);
  for (const std::vector<Patch>& strip : strips) {
    if (strip.empty()) continue;
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(strip.size() * sizeof(Patch)),
                 strip.data(), GL_STREAM_DRAW);
    glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(strip.size()));
    glFlush();  // Lets a software renderer fill one strip while it sets up the next.
  }
  std::vector<std::uint32_t> segments(static_cast<std::size_t>(width) *
                                      static_cast<std::size_t>(height));
  glReadPixels(0, 0, width, height, GL_RED_INTEGER, GL_UNSIGNED_INT, segments.data());
  check_gl("draw");
  return segments;
}

}  // namespace svd::detail::raster

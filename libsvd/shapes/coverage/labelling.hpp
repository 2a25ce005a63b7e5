// Who owns the cell of each input: a label for each stretch along it.
//
//   Labelling labelling;
//   labelling.add(7, 0, north);      // Input 7 is north's from its start,
//   labelling.add(7, 25, no_label);  // nobody's from 25 along it,
//   labelling.add(7, 60, south);     // and south's from 60 to its end.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "svd/diagram.hpp"

namespace svd::detail {

// Any small number. The area of one label is dissolved.
using Label = std::uint32_t;

inline constexpr Label no_label = std::numeric_limits<Label>::max();

// It reaches to the next stretch of its input, or to the input's end.
struct Stretch {
  double from = 0;  // A distance from the input's start, in the plane.
  Label left = no_label;
  Label right = no_label;
};

// An input that is never added is nobody's. Its area stays out of every area.
class Labelling {
 public:
  // Add an input's stretches one after the other, the first from 0, and the rest rising and short
  // of the input's end. Inputs may come in any order. A point has one stretch.
  void add(InputId input, double from, Label label) { add(input, {from, label, label}); }
  void add(InputId input, const Stretch& stretch) {
    if (inputs_.empty() || inputs_.back() != input) {
      inputs_.push_back(input);
      begins_.push_back(static_cast<std::uint32_t>(stretches_.size()));
    } else if (stretches_.back().left == stretch.left && stretches_.back().right == stretch.right) {
      return;
    }
    stretches_.push_back(stretch);
  }

  // In the order added.
  [[nodiscard]] const std::vector<InputId>& inputs() const { return inputs_; }

  // Those of inputs()[rank].
  [[nodiscard]] std::span<const Stretch> stretches(std::size_t rank) const {
    const std::size_t end = rank + 1 < begins_.size() ? begins_[rank + 1] : stretches_.size();
    return {stretches_.data() + begins_[rank], end - begins_[rank]};
  }

 private:
  std::vector<InputId> inputs_;
  std::vector<std::uint32_t> begins_;
  std::vector<Stretch> stretches_;
};

}  // namespace svd::detail

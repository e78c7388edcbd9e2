// The kernels of an automaton, in the groups that are compiled together. kernels/automata has their code.
#pragma once

#include "base/entry_point.hpp"

namespace biota::kernels {
struct ActivityParams;
struct AdvanceParams;
struct ConvolutionParams;
struct LeafParams;
struct LiveParams;
struct MeasureParams;
struct MoveParams;
struct RenderParams;
struct SeamParams;
struct StageParams;
struct SummaryParams;
struct SurveyParams;
struct TileParams;
struct WrapParams;
}  // namespace biota::kernels

namespace biota::dsl::cell::entry {

// Stepping. `advance_one` exists only if the tiling's depth is fixed. The strategy numbers its stages and convolutions.
// `advance` is the first substep, and is numbered for each later one.
BIOTA_ENTRY_POINT(advance, kernels::AdvanceParams);
BIOTA_ENTRY_POINT(advance_one, kernels::AdvanceParams);
BIOTA_ENTRY_POINT(stage, kernels::StageParams);
BIOTA_ENTRY_POINT(transform_columns, kernels::ConvolutionParams);
BIOTA_ENTRY_POINT(filter_rows, kernels::ConvolutionParams);
BIOTA_ENTRY_POINT(restore_columns, kernels::ConvolutionParams);
BIOTA_ENTRY_POINT(wrap_columns, kernels::WrapParams);
BIOTA_ENTRY_POINT(wrap_rows, kernels::WrapParams);
BIOTA_ENTRY_POINT(note_changes, kernels::ActivityParams);
BIOTA_ENTRY_POINT(activate_patches, kernels::ActivityParams);

// Statistics. They are numbered by the measure.
BIOTA_ENTRY_POINT(measure, kernels::MeasureParams);
BIOTA_ENTRY_POINT(fold_results, kernels::MeasureParams);

// Finding the cells that are not blank, and moving them.
BIOTA_ENTRY_POINT(survey, kernels::SurveyParams);
BIOTA_ENTRY_POINT(move_rows, kernels::MoveParams);

// Joining the edges of a twisted surface.
BIOTA_ENTRY_POINT(fill_border, kernels::SeamParams);

// Pictures for files.
BIOTA_ENTRY_POINT(render, kernels::RenderParams);

// Pictures for people who are watching.
BIOTA_ENTRY_POINT(draw_live, kernels::LiveParams);
BIOTA_ENTRY_POINT(summarise, kernels::SummaryParams);

// Sparse tiles and HashLife. Only tiles of bytes are gathered, and only the CPU has leaves.
BIOTA_ENTRY_POINT(gather_tiles, kernels::TileParams);
BIOTA_ENTRY_POINT(advance_tiles, kernels::TileParams);
BIOTA_ENTRY_POINT(advance_leaves, kernels::LeafParams);

}  // namespace biota::dsl::cell::entry

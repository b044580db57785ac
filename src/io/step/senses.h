/* Arcs whose own sense is wrong, so that the file names the rest of the curve between the same vertices. */
#ifndef KN_IO_STEP_SENSES_H
#define KN_IO_STEP_SENSES_H

#include "io/step/plan.h"

/* For a plan whose faces are built. Puts such arcs right and builds their faces again. */
knurl_status kn_step_review_senses(kn_step_plan *plan);

#endif

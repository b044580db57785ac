/* Tells a fault in what was drawn from noise in how the device drew it. The same triangles are drawn again, nudged by
 * far less than any limit. A fault of theirs comes back as it was under at least one of two opposite nudges, even at
 * a triangle's side; noise does not. Cracks are never retried. */
#ifndef KN_OFFSCREEN_VERIFY_RETRIAL_H
#define KN_OFFSCREEN_VERIFY_RETRIAL_H

#include "offscreen/verify/verify.h"

/* Draws the verifier's shot again with that nudge, into the place where the first drawing was read from. */
typedef knurl_status (*kn_redraw_fn)(void *context, uint32_t nudge);

/* After kn_verify_pixels, which it repeats if it has drawn anything. */
knurl_status kn_retry_pixels(kn_verifier *verifier, kn_redraw_fn redraw, void *context);

/* After kn_verify_samples. Changes the findings. */
knurl_status kn_retry_samples(kn_verifier *verifier, const float *depths, kn_redraw_fn redraw, void *context);

#endif

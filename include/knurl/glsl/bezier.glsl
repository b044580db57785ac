/* Tensor-product Bezier evaluation of any degree, by Horner's scheme in Bernstein form, with no local arrays.
 * It knows no bindings: define KNURL_CONTROL_POINT(index) as a vec4 before including it. */
#ifndef KNURL_BEZIER_GLSL
#define KNURL_BEZIER_GLSL

/* The value and derivative of the curve whose points start at `first`. The ends are the end points, to the bit. */
void knurl_bezier_curve(uint first, uint degree, float t, out vec4 value, out vec4 derivative) {
    const float s = 1.0 - t;
    precise vec4 without_last = vec4(0.0), without_first = vec4(0.0);
    precise float basis = 0.0;
    vec4 point = vec4(0.0);
    uint i = 0u;
    do { /* Tested at the end: a software driver runs a loop's body once more than it needs to otherwise. */
        without_last = without_last * s + basis * point;
        point = KNURL_CONTROL_POINT(first + i);
        without_first = without_first * s + basis * point;
        basis = i == 0u ? 1.0 : basis * (t * (float(degree - i) / float(max(i, 1u))));
    } while (++i <= degree);
    precise vec4 between = without_last * s + without_first * t;
    value = t == 1.0 || degree == 0u ? point : between;
    derivative = float(degree) * (without_first - without_last);
}

/* The value and derivatives of a patch stored u fastest. On a side the value depends on that side's points alone. */
void knurl_bezier_patch(uint first, uvec2 degree, vec2 uv, out vec4 value, out vec4 du, out vec4 dv) {
    const float t = uv.y, s = 1.0 - t;
    precise vec4 without_last = vec4(0.0), without_first = vec4(0.0);
    precise float basis = 0.0;
    vec4 row = vec4(0.0), row_du = vec4(0.0), du_without_last = vec4(0.0), du_without_first = vec4(0.0);
    uint j = 0u;
    do {
        without_last = without_last * s + basis * row;
        du_without_last = du_without_last * s + basis * row_du;
        knurl_bezier_curve(first + j * (degree.x + 1u), degree.x, uv.x, row, row_du);
        without_first = without_first * s + basis * row;
        du_without_first = du_without_first * s + basis * row_du;
        basis = j == 0u ? 1.0 : basis * (t * (float(degree.y - j) / float(max(j, 1u))));
    } while (++j <= degree.y);
    precise vec4 between = without_last * s + without_first * t;
    const bool last_row = t == 1.0 || degree.y == 0u;
    value = last_row ? row : between;
    du = last_row ? row_du : du_without_last * s + du_without_first * t;
    dv = float(degree.y) * (without_first - without_last);
}

#endif

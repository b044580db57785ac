#include "cli/verify_result.h"

#include "common/console.h"

#include <math.h>

void verify_result_add(knurl_verify_report *total, const knurl_verify_report *view) {
    total->passed &= view->passed;
    total->pixels_checked += view->pixels_checked;
    total->failed_pixels += view->failed_pixels;
    total->seal_pixels += view->seal_pixels;
    total->curve_pixels += view->curve_pixels;
    total->crack_pixels += view->crack_pixels;
    total->vertices_checked += view->vertices_checked;
    total->samples_checked += view->samples_checked;
    total->stray_samples += view->stray_samples;
    total->crack_samples += view->crack_samples;
    total->unsteady_pixels += view->unsteady_pixels;
    total->max_error_px = fmax(total->max_error_px, view->max_error_px);
    total->max_seal_error_px = fmax(total->max_seal_error_px, view->max_seal_error_px);
    total->max_curve_error_px = fmax(total->max_curve_error_px, view->max_curve_error_px);
    total->max_vertex_error = fmax(total->max_vertex_error, view->max_vertex_error);
    total->max_normal_error_degrees = fmax(total->max_normal_error_degrees, view->max_normal_error_degrees);
    total->vertex_error_limit = view->vertex_error_limit;
    total->normal_error_limit_degrees = view->normal_error_limit_degrees;
}

/* A total has no image, and so no pixels to name. */
static bool is_one_view(const knurl_verify_report *report) {
    return report->width > 0;
}

static void add_pixel(json result, const char *key, const uint32_t pixel[2]) {
    json_numbers(result, key, (double[]){pixel[0], pixel[1]}, 2);
}

void verify_result_describe(json result, const knurl_verify_report *report, const knurl_frame_desc *frame) {
    json_bool(result, "passed", report->passed);
    json_number(result, "tolerance_px", frame->options.tolerance);
    json_count(result, "pixels_checked", report->pixels_checked);
    json_count(result, "failed_pixels", report->failed_pixels);
    json_number(result, "max_error_px", report->max_error_px);
    json_count(result, "seal_pixels", report->seal_pixels);
    json_number(result, "max_seal_error_px", report->max_seal_error_px);
    json_count(result, "curve_pixels", report->curve_pixels);
    json_number(result, "max_curve_error_px", report->max_curve_error_px);
    if (report->worst.object)
        add_pixel(result, "worst_pixel", report->worst_pixel);
    json_count(result, "crack_pixels", report->crack_pixels);
    if (report->crack_pixels && is_one_view(report))
        add_pixel(result, "first_crack", report->first_crack);
    json_count(result, "vertices_checked", report->vertices_checked);
    json_number(result, "max_vertex_error", report->max_vertex_error);
    json_number(result, "vertex_error_limit", report->vertex_error_limit);
    json_number(result, "max_normal_error_degrees", report->max_normal_error_degrees);
    json_number(result, "normal_error_limit_degrees", report->normal_error_limit_degrees);
    json_count(result, "samples", frame->samples);
    json_count(result, "samples_checked", report->samples_checked);
    json_count(result, "stray_samples", report->stray_samples);
    json_count(result, "crack_samples", report->crack_samples);
    if ((report->stray_samples || report->crack_samples) && is_one_view(report))
        add_pixel(result, "first_failed_sample", report->first_failed_sample);
    json_count(result, "unsteady_pixels", report->unsteady_pixels);
}

static void print_measure(const char *name, uint64_t count, const char *noun, double worst, double limit,
                          const char *unit) {
    if (count)
        console_result("%-10s%-18s worst %.3g %s, limit %.3g%s", name, text_quantity(count, noun).text, worst, unit,
                       limit, worst > limit ? "  EXCEEDED" : "");
}

static short_text first_at(const knurl_verify_report *report, const uint32_t pixel[2]) {
    return is_one_view(report) ? text_short(", the first at %u,%u", pixel[0], pixel[1]) : (short_text){""};
}

void verify_result_print(const knurl_verify_report *report, const knurl_frame_desc *frame) {
    const double tolerance = frame->options.tolerance;
    print_measure("faces", report->pixels_checked - report->seal_pixels - report->curve_pixels, "pixel",
                  report->max_error_px, tolerance, "px");
    print_measure("seals", report->seal_pixels, "pixel", report->max_seal_error_px, 2 * tolerance, "px");
    print_measure("curves", report->curve_pixels, "pixel", report->max_curve_error_px, tolerance, "px");
    print_measure("vertices", report->vertices_checked, "point", report->max_vertex_error, report->vertex_error_limit,
                  "mm");
    print_measure("normals", report->vertices_checked, "point", report->max_normal_error_degrees,
                  report->normal_error_limit_degrees, "degrees");
    if (report->stray_samples || report->crack_samples)
        console_result("samples   %-18s %s stray, %s in cracks%s",
                       text_quantity(report->samples_checked, "sample").text, text_count(report->stray_samples).text,
                       text_count(report->crack_samples).text, first_at(report, report->first_failed_sample).text);
    else if (report->samples_checked)
        console_result("samples   %-18s none stray, none in a crack",
                       text_quantity(report->samples_checked, "sample").text);
    if (report->unsteady_pixels)
        console_result("unsteady  %-18s off by the device's own rounding, and not counted",
                       text_quantity(report->unsteady_pixels, "pixel").text);
    if (report->crack_pixels)
        console_result("cracks    %s%s", text_quantity(report->crack_pixels, "pixel").text,
                       first_at(report, report->first_crack).text);
    else
        console_result("cracks    none");
}

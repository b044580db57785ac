#include "cli/item_name.h"

#include "common/console.h"
#include "common/value_parser.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char *const WORDS[] = {
    [KNURL_ITEM_INSTANCE] = "instance", [KNURL_ITEM_FACE] = "face",     [KNURL_ITEM_EDGE] = "edge",
    [KNURL_ITEM_VERTEX] = "vertex",     [KNURL_ITEM_CENTRE] = "centre", [KNURL_ITEM_BODY] = "body"};

static bool parse_place(const char *text, item_name *name) {
    name->by_entity = *text == '#';
    text += name->by_entity;
    char *end;
    errno = 0;
    name->number = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || errno != 0)
        return false;
    return !*end || (*end == '@' && name->kind != KNURL_ITEM_INSTANCE &&
                     parse_count(end + 1, 0, KNURL_NONE - 1, &name->instance));
}

bool item_name_parse(const char *text, item_name *name) {
    *name = (item_name){.text = text, .instance = KNURL_NONE};
    const size_t length = strcspn(text, ":");
    for (knurl_item_kind kind = KNURL_ITEM_INSTANCE; kind < COUNT_OF(WORDS); kind++)
        if (text[length] && strlen(WORDS[kind]) == length && strncmp(text, WORDS[kind], length) == 0)
            name->kind = kind;
    return (name->kind != KNURL_ITEM_NONE && parse_place(text + length + 1, name)) ||
           console_error("'%s': expected instance:N, face:N, edge:N, vertex:N, centre:N or body:N, where N counts from "
                         "0 or is # and an id of the file; all but the first may end in @ and an instance",
                         text);
}

static bool is_placed_by(const knurl_model *model, uint32_t first_node, uint64_t entity) {
    for (knurl_node_info node = {.parent = first_node}; knurl_model_get_node(model, node.parent, &node) == KNURL_OK;)
        if (node.entity == entity && entity != 0)
            return true;
    return false;
}

/* KNURL_NONE if the instance does not have it. */
static uint32_t index_in(const item_name *name, const knurl_model *model, const knurl_gauge *gauge, uint32_t instance,
                         uint32_t *most) {
    knurl_instance_info placed;
    if (knurl_model_get_instance(model, instance, &placed) != KNURL_OK)
        return KNURL_NONE;
    if (name->kind == KNURL_ITEM_INSTANCE)
        return (name->by_entity ? is_placed_by(model, placed.node, name->number) : name->number == instance)
                   ? 0
                   : KNURL_NONE;
    const knurl_item_kind kind = name->kind == KNURL_ITEM_CENTRE ? KNURL_ITEM_EDGE : name->kind;
    const uint32_t count = knurl_gauge_count(gauge, placed.part, kind);
    *most = count > *most ? count : *most;
    return name->by_entity        ? knurl_gauge_find(gauge, placed.part, kind, name->number)
           : name->number < count ? (uint32_t)name->number
                                  : KNURL_NONE;
}

bool item_name_find(const item_name *name, const knurl_model *model, const knurl_gauge *gauge, knurl_item *item) {
    const uint32_t instances = knurl_model_get_info(model).instance_count;
    const bool anywhere = name->instance == KNURL_NONE;
    if (anywhere ? name->kind == KNURL_ITEM_INSTANCE && !name->by_entity && name->number >= instances
                 : name->instance >= instances)
        return console_error("%s: there is no such instance; the model has %s, numbered from 0", name->text,
                             text_quantity(instances, "instance").text);
    uint32_t most = 0;
    knurl_status status = KNURL_OK;
    for (uint32_t i = anywhere ? 0 : name->instance; i < (anywhere ? instances : name->instance + 1); i++) {
        *item = (knurl_item){.kind = name->kind, .instance = i, .index = index_in(name, model, gauge, i, &most)};
        size_t members;
        if (item->index != KNURL_NONE && (status = knurl_gauge_members(gauge, item, NULL, 0, &members)) == KNURL_OK)
            return true;
    }
    const char *word = WORDS[name->kind == KNURL_ITEM_CENTRE ? KNURL_ITEM_EDGE : name->kind];
    if (status == KNURL_ERROR_NO_GEOMETRY)
        return console_error("%s: it is empty, or the file hides it; --show-hidden brings back what is hidden",
                             name->text);
    if (status == KNURL_ERROR_INVALID_ARGUMENT)
        return console_error("%s: that edge is no circle or ellipse", name->text);
    if (status != KNURL_OK)
        return console_check(status, "measure");
    if (name->by_entity)
        return console_error("%s: no %s%s has that id in the file", name->text, word,
                             anywhere ? "" : " of that instance");
    return console_error("%s: there is no such %s; %s has %u, numbered from 0", name->text, word,
                         anywhere ? "the part with the most" : "that instance", most);
}

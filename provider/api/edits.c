/*
 * The API's handlers that edit lists. Each edit is one transaction, and is made against the version
 * of the list that the client has read.
 */
#include "ops/lists/lists.h"
#include "provider/api/api.h"

typedef struct {
    const char *slug, *action;
    json_t *body;
} request;

/*
 * Unpack the body by a Jansson format, in which "?" makes a key optional. Answer 400 if the body
 * does not fit the format, or has any other key.
 */
static sheaf_status unpack(exchange *x, json_t *body, const char *format, ...)
{
    json_error_t fault;
    va_list args;
    va_start(args, format);
    int result = json_vunpack_ex(body, &fault, JSON_STRICT, format, args);
    va_end(args);
    return result ? sheaf_exchange_refuse(
                        x, 400,
                        sheaf_arena_format(&x->arena, "The body is not as this route takes it: %s.",
                                           fault.text))
                  : SHEAF_OK;
}

static sheaf_status answer_with_list(exchange *x, int64_t id, int code)
{
    sheaf_item item;
    if (!sheaf_store_item(x->hub.store, id, &x->arena, &item))
        return SHEAF_ANSWERED;
    x->place = sheaf_hub_item_place(&x->hub, &item, &x->arena);
    sheaf_api_answer(x, code,
                     sheaf_api_add_addresses(x, sheaf_list_to_json(&x->hub, &x->place, &x->arena)));
    sheaf_exchange_tag_version(x, item.seq, "");
    return SHEAF_OK;
}

static sheaf_status check_new_owner(exchange *x, const char *owner)
{
    return !owner || x->token.is_admin || sheaf_equal(owner, x->token.owner)
               ? SHEAF_OK
               : sheaf_exchange_refuse(x, 403,
                                       "Only an admin's token can give a list to someone else.");
}

/* Return the name of the list that the request is for. */
static sheaf_item_name this_list(const exchange *x)
{
    return (sheaf_item_name){.id = x->place.item.id};
}

static sheaf_status create(exchange *x, void *context, sheaf_error *error)
{
    (void)error;
    const char *name;
    sheaf_list_label label = {.owner = x->token.owner};
    sheaf_item list;
    if (unpack(x, ((request *)context)->body, "{ss s?s s?s s?s}", "name", &name, "title",
               &label.title, "description", &label.description, "owner", &label.owner) ||
        check_new_owner(x, label.owner))
        return SHEAF_ANSWERED;
    /*
     * A deleted item stays on the lists that held it, so reusing its name would put the new list on
     * them.
     */
    if (!x->token.is_admin &&
        sheaf_store_item_keyed(x->hub.store, SHEAF_SPACE_OWN, name, &x->arena, &list) &&
        list.deleted)
        return sheaf_exchange_refuse(x, 409, "That name was in use once. Choose another.");
    sheaf_status status = sheaf_op_create_list(
        &x->op, &(sheaf_create_list_request){.name = name, .label = label}, &x->result);
    if (!status && sheaf_store_item_keyed(x->hub.store, SHEAF_SPACE_OWN, name, &x->arena, &list) &&
        !(status = answer_with_list(x, list.id, 201)))
        sheaf_exchange_add_header(
            x, "Location",
            sheaf_exchange_uri(x, sheaf_arena_join(&x->arena, sheaf_exchange_url(x, "/api/lists/"),
                                                   sheaf_place_slug(&x->place))));
    return status;
}

static sheaf_status relabel(exchange *x, json_t *body)
{
    sheaf_list_label label = {0};
    if (unpack(x, body, "{s?s s?s s?s}", "title", &label.title, "description", &label.description,
               "owner", &label.owner) ||
        check_new_owner(x, label.owner))
        return SHEAF_ANSWERED;
    return sheaf_op_describe_list(&x->op, &(sheaf_describe_list_request){this_list(x), label},
                                  &x->result);
}

typedef struct {
    json_t *names;
    size_t taken;
} name_reader;

static sheaf_status next_name(void *context, sheaf_str *name, sheaf_error *error)
{
    name_reader *reader = context;
    json_t *value = json_array_get(reader->names, reader->taken++);
    if (!json_is_string(value))
        return value ? sheaf_fail(error, SHEAF_BAD_INPUT, "member %zu is no string", reader->taken)
                     : SHEAF_END;
    *name = (sheaf_str){json_string_value(value), json_string_length(value)};
    return SHEAF_OK;
}

static sheaf_status add(exchange *x, json_t *body)
{
    name_reader reader = {0};
    json_int_t at = x->place.item.members + 1;
    sheaf_list_addition addition = {.next = next_name, .context = &reader};
    if (unpack(x, body, "{so s?I s?s}", "members", &reader.names, "at", &at, "contributor",
               &addition.contributor))
        return SHEAF_ANSWERED;
    if (!json_is_array(reader.names))
        return sheaf_exchange_refuse(x, 400, "\"members\" is an array of IRIs or identifiers.");
    addition.position = at;
    return sheaf_op_add_members(
        &x->op, &(sheaf_add_members_request){.list = this_list(x), .members = addition},
        &x->result);
}

static sheaf_status move(exchange *x, json_t *body)
{
    json_int_t from;
    json_int_t to;
    return unpack(x, body, "{sI sI}", "from", &from, "to", &to)
               ? SHEAF_ANSWERED
               : sheaf_op_move_member(&x->op, &(sheaf_move_member_request){this_list(x), from, to},
                                      &x->result);
}

static sheaf_status sort(exchange *x, json_t *body)
{
    const char *by;
    int reverse = 0;
    if (unpack(x, body, "{ss s?b}", "by", &by, "reverse", &reverse))
        return SHEAF_ANSWERED;
    sheaf_field field = sheaf_field_named(sheaf_str_of(by));
    if (field == SHEAF_NO_FIELD || !sheaf_among(sheaf_field_name(field), SHEAF_MEMBER_ORDERS))
        return sheaf_exchange_refuse(x, 400, "\"by\" is one of " SHEAF_MEMBER_ORDERS ".");
    return sheaf_op_sort_list(&x->op, &(sheaf_sort_list_request){this_list(x), {field, reverse}},
                              &x->result);
}

static sheaf_status check_rights(exchange *x, bool needs_list)
{
    const sheaf_item *item = &x->place.item;
    bool is_list = sheaf_store_list(x->hub.store, item->id, NULL);
    bool is_owner =
        is_list && sheaf_same(sheaf_hub_list_owner(&x->hub, item, &x->arena), x->token.owner);
    if (!is_owner && !x->token.is_admin)
        return sheaf_exchange_refuse(x, 403,
                                     sheaf_arena_format(&x->arena,
                                                        "This token edits only the lists of %s.",
                                                        x->token.owner));
    if (item->space != SHEAF_SPACE_OWN || (needs_list && !is_list))
        return sheaf_exchange_refuse(
            x, 409, "This was imported or gathered, so it cannot be changed in that way.");
    return SHEAF_OK;
}

static sheaf_status edit(exchange *x, void *context, sheaf_error *error)
{
    (void)error;
    const request *r = context;
    const char *position_text = sheaf_after(r->action, "members/");
    int64_t position = 0;
    if (sheaf_api_find_list(x, r->slug) || check_rights(x, !*r->action) ||
        sheaf_exchange_check_preconditions(x, x->place.item.seq, true))
        return SHEAF_ANSWERED;
    if (!*r->action && !r->body) {
        sheaf_exchange_begin(x, 204, MEDIA_TEXT);
        return sheaf_op_delete_list(&x->op, this_list(x), &x->result);
    }
    if (position_text)
        sheaf_str_number(sheaf_str_of(position_text), &position);
    sheaf_status status =
        position_text
            ? sheaf_op_remove_member(&x->op, &(sheaf_remove_member_request){this_list(x), position},
                                     &x->result)
            : (!*r->action                      ? relabel
               : sheaf_equal(r->action, "move") ? move
               : sheaf_equal(r->action, "sort") ? sort
                                                : add)(x, r->body);
    if (status == SHEAF_NOT_FOUND && !position_text)
        return SHEAF_BAD_INPUT;
    return status ? status : answer_with_list(x, x->place.item.id, 200);
}

static void run_edit(exchange *x, exchange_edit *handler, request r)
{
    json_error_t fault;
    sheaf_str body = x->request->body;
    if (sheaf_exchange_method_is(x, "DELETE"))
        sheaf_exchange_write(x, handler, &r);
    else if (!sheaf_exchange_body_is(x, "application/json"))
        sheaf_exchange_refuse(x, 415, "Send the body as application/json.");
    else if (!(r.body = json_loadb(body.at, body.size, JSON_REJECT_DUPLICATES, &fault)))
        sheaf_exchange_refuse(x, 400,
                              sheaf_arena_format(&x->arena,
                                                 "The body is no JSON: line %d, column %d: %s.",
                                                 fault.line, fault.column, fault.text));
    if (r.body)
        sheaf_exchange_write(x, handler, &r);
    json_decref(r.body);
}

void sheaf_api_create_list(exchange *x)
{
    run_edit(x, create, (request){0});
}

void sheaf_api_edit_list(exchange *x, const char *slug, const char *action)
{
    run_edit(x, edit, (request){slug, action, NULL});
}

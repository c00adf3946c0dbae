#include "hub/sheet.h"

#include "base/csv.h"

static bool is_of(const sheaf_dc_field *field, size_t element)
{
    return sheaf_same(sheaf_dc_element(field), sheaf_dc_elements[element]);
}

void sheaf_sheet_make_room(sheaf_sheet *sheet, const sheaf_dc *dc)
{
    sheaf_vec_zeroed(&sheet->columns, dc->fields.count);
    size_t reached[SHEAF_DC_ELEMENT_COUNT] = {0};
    for (size_t i = 0; i < dc->fields.count; i++) {
        const sheaf_dc_field *field = &dc->fields.at[i];
        size_t element = 0;
        while (element < SHEAF_DC_ELEMENT_COUNT && !is_of(field, element))
            element++;
        if (element == SHEAF_DC_ELEMENT_COUNT)
            continue;
        sheaf_texts *extra = &sheet->extra[element];
        size_t column = reached[element];
        while (column <= extra->count &&
               !sheaf_same(column ? extra->at[column - 1] : NULL, field->language))
            column++;
        if (column > extra->count)
            sheaf_vec_push(extra, sheaf_arena_text(&sheet->arena, field->language));
        reached[element] = column;
        sheet->columns.at[i] = column * SHEAF_DC_ELEMENT_COUNT + element + 1;
    }
}

void sheaf_sheet_write_header(sheaf_sheet *sheet, sheaf_buf *out)
{
    sheaf_buf_put(out, "id");
    for (size_t element = 0; element < SHEAF_DC_ELEMENT_COUNT; element++)
        sheaf_buf_format(out, ",%s", sheaf_dc_elements[element]);
    for (size_t relation = 0; relation < SHEAF_ROW_RELATIONS; relation++)
        sheaf_buf_format(out, ",%s", sheaf_relation_columns[relation]);
    for (size_t element = 0; element < SHEAF_DC_ELEMENT_COUNT; element++) {
        for (size_t i = 0; i < sheet->extra[element].count; i++) {
            const char *language = sheet->extra[element].at[i];
            sheaf_buf_format(out, ",%s[%s]", sheaf_dc_elements[element], language ? language : "");
        }
    }
    sheaf_buf_put(out, "\r\n");
}

static void end_cell(sheaf_sheet *sheet, sheaf_buf *out)
{
    sheaf_buf_char(out, ',');
    sheaf_csv_write_cell(out, sheaf_buf_str(&sheet->cell));
    sheaf_buf_clear(&sheet->cell);
}

static void write_element(sheaf_sheet *sheet, const sheaf_dc *dc, size_t element, size_t column,
                          sheaf_buf *out)
{
    for (size_t i = 0; i < dc->fields.count; i++)
        if (sheet->columns.at[i] == column * SHEAF_DC_ELEMENT_COUNT + element + 1)
            sheaf_csv_add_value(&sheet->cell, sheaf_str_of(dc->fields.at[i].value));
    end_cell(sheet, out);
}

void sheaf_sheet_write_row(sheaf_sheet *sheet, const sheaf_row *row, sheaf_buf *out)
{
    sheaf_sheet_make_room(sheet, &row->dc);
    sheaf_csv_write_cell(out, sheaf_str_of(row->id));
    for (size_t element = 0; element < SHEAF_DC_ELEMENT_COUNT; element++)
        write_element(sheet, &row->dc, element, 0, out);
    for (size_t relation = 0; relation < SHEAF_ROW_RELATIONS; relation++) {
        for (size_t i = 0; i < row->of[relation].count; i++)
            sheaf_csv_add_value(&sheet->cell, sheaf_str_of(row->of[relation].at[i]));
        end_cell(sheet, out);
    }
    for (size_t element = 0; element < SHEAF_DC_ELEMENT_COUNT; element++)
        for (size_t column = 1; column <= sheet->extra[element].count; column++)
            write_element(sheet, &row->dc, element, column, out);
    sheaf_buf_put(out, "\r\n");
}

void sheaf_sheet_free(sheaf_sheet *sheet)
{
    sheaf_arena_free(&sheet->arena);
    for (size_t element = 0; element < SHEAF_DC_ELEMENT_COUNT; element++)
        sheaf_vec_free(&sheet->extra[element]);
    sheaf_vec_free(&sheet->columns);
    sheaf_buf_free(&sheet->cell);
}

package dev.venire.offline.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.offline.rows.KeyNames;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import java.util.stream.Stream;

/** Reads the cells of a {@link RubricSheet} that are named after a field of a contract or of a criterion. */
final class SheetCells {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private SheetCells() {}

    static Contract contractSettings(LenientObject row) {
        ObjectNode fields = texts(row, "task_prompt", "reference_answer", "answer_pattern", "thinking_format");
        fields.put("require_marked_answer", row.flag("require_marked_answer"));
        row.trimmedText("reference_answers").ifPresent(cell -> fields.set("reference_answers", answers(cell)));
        return ProtoJson.read(fields, Contract.getDefaultInstance()).orThrow();
    }

    static Criterion criterionSettings(LenientObject row) {
        ObjectNode fields = texts(row, "scale", "aggregation", "policy", "name");
        row.trimmedText("accept_if").ifPresent(cell -> fields.set("accept_if", acceptIf(cell)));
        return ProtoJson.read(fields, Criterion.getDefaultInstance()).orThrow();
    }

    /** A check's cell holds its reference, or for {@code json_schema} the schema as JSON. */
    static Criterion check(LenientObject row, String column) {
        String cell = row.trimmedText(column).orElseThrow();
        ObjectNode fields = NODES.objectNode();
        if (column.equals("json_schema")) {
            fields.putObject(column).set("schema", Fields.read(column, () -> ProtoJson.parse(cell)));
        } else {
            fields.putObject(column).put("reference", cell);
        }
        return ProtoJson.read(fields, Criterion.getDefaultInstance()).orThrow();
    }

    /** No separator would be safe, because answers themselves hold commas, semicolons and bars. */
    private static JsonNode answers(String cell) {
        try {
            JsonNode list = ProtoJson.parse(cell);
            if (list.isArray()) {
                return list;
            }
        } catch (InvalidInputException notJson) {
            // An example helps more than the parser's message.
        }
        throw new InvalidInputException("reference_answers", "must be a JSON list, such as [\"Mumbai\", \"Bombay\"]");
    }

    /** The cell holds a check as a contract's YAML has it, or only the name of a check that needs no settings. */
    private static JsonNode acceptIf(String cell) {
        JsonNode check = YamlReader.parse(cell, "accept_if");
        return check.isTextual()
                ? NODES.objectNode().set(KeyNames.normalize(check.asText()), NODES.objectNode())
                : check;
    }

    private static ObjectNode texts(LenientObject row, String... columns) {
        ObjectNode fields = NODES.objectNode();
        Stream.of(columns).forEach(column -> row.trimmedText(column).ifPresent(cell -> fields.put(column, cell)));
        return fields;
    }
}

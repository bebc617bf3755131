package dev.venire.rubric.checks;

import dev.venire.rubric.schema.CompiledSchema;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.JsonSchema;

/** The {@code json_schema} check: it is met if the output is exactly one JSON value, and that value fits a schema. */
final class JsonSchemaCheck implements Check {
    private final CompiledSchema schema;
    private final boolean allowFence;

    JsonSchemaCheck(JsonSchema settings) {
        if (!settings.hasSchema()) {
            throw new InvalidInputException("schema", "is required");
        }
        schema = Fields.read("schema", () -> CompiledSchema.of(settings.getSchema()));
        allowFence = settings.getAllowFence();
    }

    @Override
    public Finding apply(CheckedText text) {
        return schema.findProblem(ValidJsonCheck.jsonIn(text, allowFence))
                .map(problem -> Finding.unmet(null, problem))
                .orElseGet(() -> new Finding(true, null));
    }
}

package dev.venire.rubric.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.keyword.AbstractKeyword;
import com.networknt.schema.keyword.BaseKeywordValidator;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.path.NodePath;
import java.util.HashSet;
import java.util.Set;

/**
 * The {@code uniqueItems} keyword. The validator's own also applies to an object's values, and takes quadratic time on
 * items whose hash codes collide.
 */
final class UniqueItemsKeyword extends AbstractKeyword {
    static final String NAME = "uniqueItems";

    UniqueItemsKeyword() {
        super(NAME);
    }

    @Override
    public KeywordValidator newValidator(
            SchemaLocation schemaLocation, JsonNode argument, Schema holder, SchemaContext schemaContext) {
        return new BaseKeywordValidator(this, argument, schemaLocation, holder, schemaContext) {
            @Override
            public void validate(ExecutionContext context, JsonNode value, JsonNode root, NodePath location) {
                if (argument.booleanValue() && value.isArray() && hasRepeats(value)) {
                    context.addError(error().instanceLocation(location)
                            .locale(context.getExecutionConfig().getLocale())
                            .build());
                }
            }
        };
    }

    private static boolean hasRepeats(JsonNode array) {
        Set<String> seen = new HashSet<>();
        for (JsonNode item : array) {
            if (!seen.add(CanonicalText.of(item))) {
                return true;
            }
        }
        return false;
    }
}

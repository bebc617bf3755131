package dev.venire.rubric.schema;

import static java.util.stream.Collectors.toCollection;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.keyword.AbstractKeyword;
import com.networknt.schema.keyword.BaseKeywordValidator;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.path.NodePath;
import dev.venire.support.input.Excerpt;
import java.util.HashSet;
import java.util.Set;

/** The {@code enum} keyword. The validator's own takes quadratic time on values whose hash codes collide. */
final class EnumKeyword extends AbstractKeyword {
    static final String NAME = "enum";

    EnumKeyword() {
        super(NAME);
    }

    @Override
    public KeywordValidator newValidator(
            SchemaLocation schemaLocation, JsonNode argument, Schema holder, SchemaContext schemaContext) {
        Set<String> allowed = argument.valueStream().map(CanonicalText::of).collect(toCollection(HashSet::new));
        String listed = Excerpt.of(argument.toString(), 150);
        return new BaseKeywordValidator(this, argument, schemaLocation, holder, schemaContext) {
            @Override
            public void validate(ExecutionContext context, JsonNode value, JsonNode root, NodePath location) {
                if (!allowed.contains(CanonicalText.of(value))) {
                    context.addError(error().instanceLocation(location)
                            .locale(context.getExecutionConfig().getLocale())
                            .arguments(listed)
                            .build());
                }
            }
        };
    }
}

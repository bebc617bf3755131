package dev.venire.rubric.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.networknt.schema.Error;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.keyword.AbstractKeyword;
import com.networknt.schema.keyword.BaseKeywordValidator;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.path.NodePath;
import java.util.List;
import java.util.Map;

/**
 * The {@code propertyNames} keyword. It stops at the first bad name, where the validator's own writes a message for
 * each of them, out of reach of the limits of a {@link Validation}.
 */
final class PropertyNamesKeyword extends AbstractKeyword {
    static final String NAME = "propertyNames";

    PropertyNamesKeyword() {
        super(NAME);
    }

    @Override
    public KeywordValidator newValidator(
            SchemaLocation schemaLocation, JsonNode argument, Schema holder, SchemaContext schemaContext) {
        Schema names = schemaContext.newSchema(schemaLocation, argument, holder);
        return new BaseKeywordValidator(this, argument, schemaLocation, holder, schemaContext) {
            @Override
            public void validate(ExecutionContext context, JsonNode value, JsonNode root, NodePath location) {
                // The list is empty at first, because no keyword is applied to a value that has failed.
                List<Error> errors = context.getErrors();
                for (Map.Entry<String, JsonNode> member : value.properties()) {
                    String name = member.getKey();
                    names.validate(context, TextNode.valueOf(name), root, location.append(name));
                    if (!errors.isEmpty()) {
                        String cause = errors.get(0).getMessage();
                        errors.clear();
                        context.addError(error().instanceLocation(location)
                                .locale(context.getExecutionConfig().getLocale())
                                .arguments(name, cause)
                                .build());
                        return;
                    }
                }
            }
        };
    }
}

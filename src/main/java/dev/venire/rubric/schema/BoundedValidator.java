package dev.venire.rubric.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.keyword.AbstractKeyword;
import com.networknt.schema.keyword.DynamicRefValidator;
import com.networknt.schema.keyword.Keyword;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.keyword.RecursiveRefValidator;
import com.networknt.schema.keyword.RefValidator;
import com.networknt.schema.path.NodePath;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Wraps the validator of one keyword, and makes it pay the {@link Validation} for its work in advance.
 *
 * @param holder the schema that the keyword is in
 * @param argument the keyword's value
 */
record BoundedValidator(KeywordValidator delegate, JsonNode holder, JsonNode argument) implements KeywordValidator {
    private static final int STEPS_PER_KEYWORD = 16;
    private static final int STEPS_PER_MEMBER = 4;
    private static final int STEPS_PER_MATCHED_CHARACTER = 4;

    /** An annotation is kept until the validation ends, so it costs enough to bound the memory that they all take. */
    private static final int STEPS_PER_ANNOTATION = 200;

    /** Returns a keyword whose validators are wrapped. The listener is told of each of them. */
    static Keyword wrap(Keyword keyword, Consumer<BoundedValidator> listener) {
        return new AbstractKeyword(keyword.getValue()) {
            @Override
            public KeywordValidator newValidator(
                    SchemaLocation location, JsonNode argument, Schema holder, SchemaContext context) throws Exception {
                return of(keyword.newValidator(location, argument, holder, context), holder, argument, listener);
            }
        };
    }

    static BoundedValidator of(
            KeywordValidator delegate, Schema holder, JsonNode argument, Consumer<BoundedValidator> listener) {
        BoundedValidator validator = new BoundedValidator(delegate, holder.getSchemaNode(), argument);
        listener.accept(validator);
        return validator;
    }

    @Override
    public String getKeyword() {
        return delegate.getKeyword();
    }

    @Override
    public SchemaLocation getSchemaLocation() {
        return delegate.getSchemaLocation();
    }

    @Override
    public void validate(ExecutionContext context, JsonNode value, JsonNode root, NodePath location) {
        Validation validation = (Validation) context;
        validation.spend(STEPS_PER_KEYWORD);
        if (validation.hasFailed()) {
            return;
        }
        validation.spend(stepsFor(value) + (validation.collectsAnnotations() ? annotationSteps(context, location) : 0));
        if (delegate instanceof RefValidator) {
            validation.applyOnce(target(), value, () -> delegate.validate(context, value, root, location));
        } else {
            if (delegate instanceof DynamicRefValidator || delegate instanceof RecursiveRefValidator) {
                validation.enterDynamicScope();
            }
            delegate.validate(context, value, root, location);
        }
        validation.dropSurplusErrors();
    }

    /** The schema that this keyword refers to. For a dynamic reference, it is the one that applies by default. */
    Schema target() {
        if (delegate instanceof DynamicRefValidator dynamic) {
            return dynamic.getSchemaRef(new ExecutionContext()).getSchema();
        } else if (delegate instanceof RecursiveRefValidator recursive) {
            return recursive.getSchemaRef(new ExecutionContext()).getSchema();
        }
        return ((RefValidator) delegate).getSchemaRef().getSchema();
    }

    /** The steps of this keyword alone. The keywords of its subschemas pay for themselves. */
    private long stepsFor(JsonNode value) {
        return switch (getKeyword()) {
            case "const", EnumKeyword.NAME, UniqueItemsKeyword.NAME -> stepsToRead(value);
            case "minLength", "maxLength" -> lengthOf(value);
            case "pattern", "format" -> STEPS_PER_MATCHED_CHARACTER * lengthOf(value);
            case "patternProperties", "additionalProperties" ->
                stepsToMatchKeys(value) * holder.path("patternProperties").size() + stepsForMembers(value);
            case "dependentRequired", "dependencies" -> stepsToRead(argument) + stepsForMembers(value);
            default -> stepsForMembers(value) + stepsForArithmetic(digitsOf(value) + digitsOf(argument));
        };
    }

    private long stepsForMembers(JsonNode value) {
        return (long) STEPS_PER_MEMBER * (argument.size() + value.size());
    }

    /** A keyword may add an annotation, and may compare its own path with that of each one that its value has. */
    private static long annotationSteps(ExecutionContext context, NodePath location) {
        int earlier = context.getAnnotations()
                .asMap()
                .getOrDefault(location, List.of())
                .size();
        return STEPS_PER_ANNOTATION
                + STEPS_PER_MEMBER
                        * (1L + earlier)
                        * context.getEvaluationSchema().size();
    }

    private static long stepsToRead(JsonNode value) {
        long steps = STEPS_PER_KEYWORD + lengthOf(value) + stepsForArithmetic(digitsOf(value));
        for (Map.Entry<String, JsonNode> member : value.properties()) {
            steps += member.getKey().length();
        }
        for (JsonNode part : value) {
            steps += stepsToRead(part);
        }
        return steps;
    }

    private static long stepsToMatchKeys(JsonNode value) {
        long steps = 0;
        for (Map.Entry<String, JsonNode> member : value.properties()) {
            steps += STEPS_PER_KEYWORD
                    + (long) STEPS_PER_MATCHED_CHARACTER * member.getKey().length();
        }
        return steps;
    }

    /** Dividing a decimal, or stripping its zeros, takes quadratic time. */
    private static long stepsForArithmetic(long digits) {
        return digits * digits / STEPS_PER_KEYWORD;
    }

    private static long digitsOf(JsonNode value) {
        BigDecimal number = value.decimalValue();
        return (long) number.precision() + Math.abs(number.scale());
    }

    private static long lengthOf(JsonNode value) {
        return value.isTextual() ? value.textValue().length() : 0;
    }
}

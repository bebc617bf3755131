package dev.venire.rubric.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Error;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import dev.venire.support.input.InvalidInputException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * One run of the validator, and the steps that it has left. A step is about the work of reading one character. Steps
 * are counted and not timed, so that every machine gives the same verdict.
 */
final class Validation extends ExecutionContext {
    private static final long BASE_STEPS = 20_000_000;
    private static final long STEPS_PER_CHARACTER = 1_000;
    private static final int STEPS_PER_SCOPE = 4;
    private static final long MAX_STEPS = 200_000_000;

    /** The validator is recursive, and this many schemas within each other fit on any thread's stack. */
    private static final int MAX_DEPTH = 500;

    private static final int MAX_ERRORS = 3;
    private static final int MAX_REMEMBERED = 50_000;

    /** The errors, often none, that each referenced schema has found in each object or array. */
    private final Map<Schema, Map<JsonNode, List<Error>>> results = new HashMap<>();

    private long stepsLeft;
    private int remembered;
    private boolean resultsDependOnScope;

    private Validation(Schema schema, int characters) {
        super(schema.createExecutionContext().getExecutionConfig());
        stepsLeft = Math.min(MAX_STEPS, BASE_STEPS + STEPS_PER_CHARACTER * characters);
    }

    /**
     * Returns the first few errors in a value whose text has this many characters. It throws an {@link
     * InvalidInputException} if a limit is reached, because no verdict is known then, not even under a {@code not}.
     */
    static List<Error> run(Schema schema, JsonNode value, int characters) {
        Validation validation = new Validation(schema, characters);
        schema.validate(validation, value);
        return validation.getErrors();
    }

    void spend(long steps) {
        stepsLeft -= steps;
        if (stepsLeft < 0 || getEvaluationSchema().size() > MAX_DEPTH) {
            throw new InvalidInputException("", "checking it against the schema takes more steps than the limit");
        }
    }

    /** Whether the value has already failed the branch that is being tried, so that nothing more can change that. */
    boolean hasFailed() {
        return !getErrors().isEmpty();
    }

    /** Some keywords write their whole schema into each error. */
    @Override
    public void addError(Error error) {
        if (error.getArguments() != null) {
            for (Object argument : error.getArguments()) {
                spend(argument instanceof String text ? text.length() : 1);
            }
        }
        if (getErrors().size() < MAX_ERRORS) {
            super.addError(error);
        }
    }

    /** Keywords such as {@code anyOf} pass on all the errors of their branches. */
    void dropSurplusErrors() {
        if (getErrors().size() > MAX_ERRORS) {
            getErrors().subList(MAX_ERRORS, getErrors().size()).clear();
        }
    }

    /** Pays for a dynamic reference, whose target is searched for among all the schemas that led to it. */
    void enterDynamicScope() {
        spend((long) STEPS_PER_SCOPE * getEvaluationSchema().size());
        resultsDependOnScope = true;
    }

    /**
     * Applies a referenced schema to a value, unless the result is known. Otherwise a recursive union, such as that of
     * an expression tree, takes time that is exponential in the value's depth.
     */
    void applyOnce(Schema target, JsonNode value, Runnable apply) {
        if (!value.isContainerNode() || collectsAnnotations()) {
            apply.run();
            return;
        }
        Map<JsonNode, List<Error>> byValue = results.computeIfAbsent(target, unused -> new IdentityHashMap<>());
        List<Error> known = byValue.get(value);
        if (known != null) {
            getErrors().addAll(known);
            return;
        }
        apply.run();
        if (!resultsDependOnScope && remembered++ < MAX_REMEMBERED) {
            byValue.put(value, List.copyOf(getErrors()));
        }
    }

    /** Whether an {@code unevaluated} keyword is waiting to hear what each schema looked at. */
    boolean collectsAnnotations() {
        return isUnevaluatedPropertiesPresent() || isUnevaluatedItemsPresent();
    }
}

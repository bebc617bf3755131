package dev.venire.rubric.schema;

import com.networknt.schema.regex.RegularExpression;
import com.networknt.schema.regex.RegularExpressionFactory;
import dev.venire.rubric.answer.CompiledPattern;
import dev.venire.rubric.answer.Re2;
import dev.venire.support.input.InvalidInputException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;

/** The patterns of one schema, compiled with RE2 in place of Java's engine, which an output could make backtrack. */
final class SchemaPatterns implements RegularExpressionFactory {
    private static final int MAX_INSTRUCTIONS = 50_000;

    /** Matches any escape, so that an escaped backslash is passed over. The group is a whole character's code. */
    private static final java.util.regex.Pattern ESCAPE =
            java.util.regex.Pattern.compile("\\\\(?:u(?![dD][89a-fA-F])(\\p{XDigit}{4})|.)");

    private final Map<String, CompiledPattern> bySource = new HashMap<>();
    private int instructionCount;

    /** Compiles a pattern before the validator asks for it, so that an error can give its path. */
    CompiledPattern compile(String path, String source) {
        return bySource.computeIfAbsent(source, unused -> {
            CompiledPattern pattern = Re2.compile(path, source.isEmpty() ? "^" : inRe2Syntax(source));
            instructionCount += pattern.programSize();
            if (instructionCount > MAX_INSTRUCTIONS) {
                throw new InvalidInputException(path, "makes the schema's patterns too large, taken together");
            }
            return pattern;
        });
    }

    int instructionCount() {
        return instructionCount;
    }

    @Override
    public RegularExpression getRegularExpression(String source) {
        CompiledPattern pattern = compile("", source);
        return text -> pattern.matcher(text).find();
    }

    /** JSON Schema's patterns are JavaScript's, which write the code of a character differently. */
    private static String inRe2Syntax(String source) {
        return ESCAPE.matcher(source)
                .replaceAll(escape -> Matcher.quoteReplacement(
                        escape.group(1) == null ? escape.group() : "\\x{" + escape.group(1) + "}"));
    }
}

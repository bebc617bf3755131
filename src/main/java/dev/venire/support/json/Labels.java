package dev.venire.support.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CharMatcher;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.NumberText;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Contract;
import dev.venire.v1.InvalidReason;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Stream;

/**
 * Reads a dataset's label as reference answers, for REST, files and trainers' routes alike. A label is text, a number,
 * a boolean, or a list of those, any one of which is right. The Python client's {@code _labels.py} has the same rules.
 */
public final class Labels {
    private static final String ONE_ANSWER = "reference_answer";
    private static final String SEVERAL_ANSWERS = "reference_answers";

    /** Every decimal of this many digits survives being stored as a 32-bit float. */
    private static final MathContext FLOAT_DIGITS = new MathContext(6);

    /** A float whose last bits are all zero is more likely an exact fraction, such as 3/1024, than a rounded decimal. */
    private static final int LAST_FLOAT_BITS = 0xFF;

    /** A cell with one of these holds several answers, and only JSON says for certain where each one ends. */
    private static final CharMatcher LIST_PUNCTUATION = CharMatcher.anyOf("[,;|\n");

    private Labels() {}

    /** Returns the label's answers. Null, NaN and blank text are how tables pad a missing value, so they give none. */
    public static List<String> answersIn(JsonNode label) {
        return answersAndBlanksIn(label).filter(answer -> !answer.isBlank()).toList();
    }

    /** Reads a row's {@code reference_answers}. A dataset may keep other things under that name, which is no error. */
    public static List<String> answersInColumn(JsonNode cell) {
        try {
            boolean isListAsText = cell.isTextual() && LIST_PUNCTUATION.matchesAnyOf(cell.asText());
            List<String> answers = answersIn(isListAsText ? ProtoJson.parse(cell.asText()) : cell);
            return answers.size() <= Limits.MAX_REFERENCE_ANSWERS ? answers : List.of();
        } catch (InvalidInputException notAnswers) {
            return List.of();
        }
    }

    /** Keeps blank text, for {@code reference_answers}: that field must mean the same in JSON as it does in gRPC. */
    static Stream<String> answersAndBlanksIn(JsonNode label) {
        return (label.isArray() ? label.valueStream() : Stream.of(label))
                .filter(value -> value.isTextual() || !answerIn(value).isEmpty())
                .map(Labels::answerIn);
    }

    /** Adds answers to a request. A single one becomes its {@code reference_answer}. */
    public static void addTo(Message.Builder request, List<String> answers) {
        FieldDescriptor one = request.getDescriptorForType().findFieldByName(ONE_ANSWER);
        if (answers.size() == 1) {
            request.setField(one, answers.get(0));
        } else {
            FieldDescriptor several = request.getDescriptorForType().findFieldByName(SEVERAL_ANSWERS);
            answers.forEach(answer -> request.addRepeatedField(several, answer));
        }
    }

    /** Whether the field holds a request's label. A contract's answers were written by a person, and stay as written. */
    static boolean isLabel(FieldDescriptor field) {
        return (field.getName().equals(ONE_ANSWER) || field.getName().equals(SEVERAL_ANSWERS))
                && !field.getContainingType().equals(Contract.getDescriptor());
    }

    private static String answerIn(JsonNode value) {
        if (value.valueStream().anyMatch(member -> !member.isNull())) {
            throw new InvalidInputException(
                    "",
                    "holds an object or a nested list; give one answer, or a list of answers of which any is right",
                    InvalidReason.BAD_LABEL);
        }
        return value.isNumber() ? NumberText.shortest(beforeWidening(value)) : Unicode.toWellFormed(value.asText(""));
    }

    /** A column of 32-bit floats gives 0.1 as 0.10000000149011612, which no right answer would match. */
    private static String beforeWidening(JsonNode number) {
        double wide = number.doubleValue();
        float narrow = (float) wide;
        if (narrow != wide || wide == Math.rint(wide) || (Float.floatToIntBits(narrow) & LAST_FLOAT_BITS) == 0) {
            return number.asText();
        }
        BigDecimal rounded = new BigDecimal(wide).round(FLOAT_DIGITS);
        return rounded.floatValue() == narrow ? rounded.toString() : number.asText();
    }
}

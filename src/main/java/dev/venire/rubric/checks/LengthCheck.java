package dev.venire.rubric.checks;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.LengthRange;

/** The {@code length} check: it is met if the output's length, in words or characters, is within a range. */
record LengthCheck(LengthRange range) implements Check {
    LengthCheck {
        if (!range.hasMin() && !range.hasMax()) {
            throw new InvalidInputException("", "needs a min or a max");
        } else if (range.getMin() < 0 || (range.hasMax() && range.getMax() < range.getMin())) {
            throw new InvalidInputException("", "needs 0 ≤ min ≤ max");
        } else if (range.getUnit() == LengthRange.Unit.UNRECOGNIZED) {
            throw new InvalidInputException("unit", "must be WORDS or CHARACTERS");
        }
    }

    @Override
    public Finding apply(CheckedText text) {
        String output = text.output().strip();
        int length = range.getUnit() == LengthRange.Unit.CHARACTERS
                ? output.codePointCount(0, output.length())
                : WordCount.count(output);
        return new Finding(
                length >= range.getMin() && (!range.hasMax() || length <= range.getMax()), Integer.toString(length));
    }
}

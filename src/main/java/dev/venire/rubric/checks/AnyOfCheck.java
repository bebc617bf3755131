package dev.venire.rubric.checks;

import java.util.List;

/** One check, prepared for each of several reference answers. It is met if any of them is. */
record AnyOfCheck(List<Check> alternatives) implements Check {
    @Override
    public Finding apply(CheckedText text) {
        Finding first = alternatives.get(0).apply(text);
        if (first.met()) {
            return first;
        }
        return alternatives.stream()
                .skip(1)
                .map(check -> check.apply(text))
                .filter(Finding::met)
                .findFirst()
                .orElse(first);
    }
}

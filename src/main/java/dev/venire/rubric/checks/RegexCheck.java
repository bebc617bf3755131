package dev.venire.rubric.checks;

import com.google.re2j.Matcher;
import dev.venire.rubric.answer.CompiledPattern;
import dev.venire.rubric.answer.Re2;
import dev.venire.v1.RegexMatch;

/** The {@code regex} check. It uses RE2, which runs in linear time, so no submission can make it backtrack. */
final class RegexCheck implements Check {
    private final CompiledPattern pattern;
    private final boolean fullMatch;

    RegexCheck(RegexMatch settings) {
        pattern = Re2.compile("pattern", settings.getPattern());
        fullMatch = settings.getFullMatch();
    }

    @Override
    public Finding apply(CheckedText text) {
        Matcher matcher =
                pattern.matcher(text.searchedFor(pattern.pattern()).output().strip());
        boolean met = fullMatch ? matcher.matches() : matcher.find();
        return new Finding(met, met ? matcher.group() : null);
    }
}

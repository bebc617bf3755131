package dev.venire.rubric.math;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import dev.venire.rubric.answer.FinalAnswer;
import dev.venire.rubric.answer.MarkdownEmphasis;
import dev.venire.rubric.answer.Sentences;
import dev.venire.rubric.answer.Wording;
import dev.venire.rubric.math.syntax.Formula;
import dev.venire.rubric.math.syntax.Notation;
import dev.venire.rubric.math.syntax.UnreadableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads the one value that a text gives. Most answers are a formula from end to end. In a sentence, the value is the
 * only one that its conclusion claims: names such as "$f(x)$" and negated values are passed over, and a hedge, a bound
 * or a second value makes it unreadable.
 */
final class ProseReader {
    /** Matches a formula in delimiters, a run of ideographs, or else anything between spaces. */
    private static final Pattern PIECE = Pattern.compile(
            "(?<formula>\\$\\$[^$]++\\$\\$|(?<![\\\\\\d])\\$(?!\\d[\\d,.]*+ \\p{L}{2})[^$]++\\$(?!\\d)|\\\\\\(.*?\\\\\\)|\\\\\\[.*?\\\\])"
                    + "|(?<ideographs>[\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsHangul}\\p{IsThai}]++)"
                    + "|[，、]|[^\\s，、\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsHangul}\\p{IsThai}]++");

    private static final Pattern WORD = Pattern.compile(
            "[(\"“]?(?:[\\p{L}\\p{M}][\\p{L}\\p{M}'’.-]++|[aAI]|[^\\p{IsGreek}\\p{ASCII}\\P{L}]|\\p{Lu}[\\p{L}\\d-]{2,}+)[\\p{Punct}”。：]*+|[\\p{So}:：—#>•.。!]++");
    private static final Pattern REASON = Pattern.compile("(?i)(?<=\\S),? \\(?(?:because|since)\\b|，?因为");
    private static final Pattern CONCLUSION =
            Pattern.compile("(?:[,;] (?:and )?(?:so|thus|hence|therefore)| Therefore| Thus| Hence| So)\\b|所以|因此");
    private static final Pattern REMARK =
            Pattern.compile("^(?<value>[^\\\\()]*[\\d%] )\\((?<remark>[^\\\\()]++)\\)\\.?\\z");
    private static final Pattern TEXT_COMMAND = Pattern.compile("\\\\(?:text|mbox)\\{([^{}]*+)}");
    private static final CharMatcher PUNCTUATION = CharMatcher.anyOf(" .,;:?\"“”，。、：；");
    private static final CharMatcher DIGIT = CharMatcher.forPredicate(Character::isDigit);
    private static final Set<String> JOINING = Set.of("and", "or", "和", "或", "，", "、");

    private static final Set<String> NOT_UNITS = Set.of(
            "and", "和", "a", "an", "the", "is", "are", "was", "in", "on", "at", "of", "for", "with", "as", "each",
            "every");

    /** Matches the hyphen of "a 42-year-old", which is no minus sign. */
    private static final Pattern HYPHEN = Pattern.compile("(?<=\\d)-(?=\\p{Ll}{4})");

    /** A part of a sentence, and its place there. */
    private record Piece(String text, int start, int end, boolean isWord) {}

    private ProseReader() {}

    static Optional<Formula> asFormula(String text) {
        try {
            return Optional.of(Formula.parse(text));
        } catch (UnreadableException e) {
            return Optional.empty();
        }
    }

    static Formula readAnswer(FinalAnswer answer) {
        return read(answer.text(), text -> {
            // The last line of an output may hold a whole solution, whose result comes last.
            List<String> sentences = answer.marked() ? List.of(text) : Lists.reverse(Sentences.split(text));
            for (int i = 0; i < sentences.size(); i++) {
                List<Formula> values = valuesIn(conclusionOf(sentences.get(i)));
                if (!values.isEmpty()) {
                    if (i > 0 && Wording.startsWithRetraction(sentences.get(i - 1), 0)) {
                        throw new UnreadableException("it is taken back");
                    } else if (!answer.marked() && i + 1 < sentences.size() && Wording.startsWithOr(sentences.get(i))) {
                        throw new UnreadableException("it hedges");
                    }
                    return values;
                }
            }
            return List.of();
        });
    }

    /** A reference is held to more than an answer: a sentence must hold one number, and nothing is cut from it. */
    static Formula readReference(String reference) {
        return read(reference, text -> {
            List<Formula> values = valuesIn(text);
            return values.stream().anyMatch(value -> value.expression().hasVariables()) ? List.of() : values;
        });
    }

    private static Formula read(String written, Function<String, List<Formula>> valuesInProse) {
        if (written.isBlank()) {
            throw new UnreadableException("it is empty");
        } else if (written.length() > Formula.MAX_LENGTH) {
            throw new UnreadableException("it is longer than the limit of " + Formula.MAX_LENGTH + " characters");
        }
        String text = MarkdownEmphasis.remove(written);
        try {
            return Formula.parse(withRemarkSetApart(text));
        } catch (UnreadableException notAFormula) {
            String prose = HYPHEN.matcher(TEXT_COMMAND.matcher(text).replaceAll(" $1 "))
                    .replaceAll(" ");
            if (pieces(prose).stream().noneMatch(Piece::isWord)) {
                throw notAFormula;
            }
            List<Formula> values = valuesInProse.apply(prose);
            if (values.isEmpty()) {
                throw new UnreadableException("it gives no value");
            } else if (!values.stream()
                    .allMatch(
                            value -> new MathAnswer(value).isEqualTo(new MathAnswer(values.get(0)), Tolerance.NONE))) {
                throw new UnreadableException("it holds several different values");
            }
            return values.get(0);
        }
    }

    /** In "42 (6 × 7)" the brackets restate the number, and do not multiply it. */
    private static String withRemarkSetApart(String text) {
        Matcher remark = REMARK.matcher(text);
        boolean restates = text.contains(" (")
                && remark.matches()
                && Stream.of(remark.group("value"), remark.group("remark"))
                        .allMatch(part -> asFormula(part)
                                .filter(formula -> !formula.expression().hasVariables())
                                .isPresent());
        return restates ? remark.group("remark") + " = " + remark.group("value") : text;
    }

    private static String conclusionOf(String sentence) {
        String conclusion = Streams.findLast(CONCLUSION.splitAsStream(sentence).filter(DIGIT::matchesAnyOf))
                .orElse(sentence);
        String claim = REASON.splitAsStream(conclusion).findFirst().orElse("");
        return DIGIT.matchesAnyOf(claim) ? claim : conclusion;
    }

    private static List<Formula> valuesIn(String sentence) {
        List<Piece> pieces = pieces(sentence);
        List<Formula> values = new ArrayList<>();
        List<Formula> names = new ArrayList<>();
        for (int first = 0; first < pieces.size(); first++) {
            if (pieces.get(first).isWord()) {
                continue;
            }
            int last = endOfValue(pieces, first);
            int start = pieces.get(first).start();
            int end = pieces.get(last).end();
            first = last;
            if (Wording.endsInNegation(sentence, start)) {
                continue;
            }
            String written = withoutPunctuation(sentence.substring(start, end));
            if (DIGIT.matchesNoneOf(written)
                    && asFormula(written)
                            .filter(formula -> !Assignment.isName(formula.expression()))
                            .isEmpty()) {
                asFormula(written).ifPresent(names::add);
            } else if (Wording.hedges(sentence)
                    || Wording.endsInModifier(sentence, start)
                    || Wording.hasOr(sentence.substring(end))
                    || Wording.startsWithRetraction(sentence, end)) {
                throw new UnreadableException("it is hedged, bounded or taken back");
            } else {
                values.add(Formula.parse(written + unitAfter(pieces, last)));
            }
        }
        return values.isEmpty() ? names : values;
    }

    /** A value runs over the pieces that are not words, and over an "and" or an "or" between them. */
    private static int endOfValue(List<Piece> pieces, int first) {
        int last = first;
        while (last + 1 < pieces.size() && !pieces.get(last + 1).text().matches("\\(.*")) {
            boolean joins = last + 2 < pieces.size()
                    && JOINING.contains(pieces.get(last + 1).text())
                    && !pieces.get(last + 2).isWord();
            if (pieces.get(last + 1).isWord() && !joins) {
                return last;
            }
            last += joins ? 2 : 1;
        }
        // A bracket continues a value only after an operator or a comma. Elsewhere it opens a remark.
        return last + 1 < pieces.size() && CharMatcher.anyOf("=,+-*/×").matches(lastCharacter(pieces.get(last)))
                ? endOfValue(pieces, last + 1)
                : last;
    }

    /** The first word after a value may be its unit, or may change it. Later words count only while they are units. */
    private static String unitAfter(List<Piece> pieces, int last) {
        StringBuilder unit = new StringBuilder();
        for (int i = last + 1; i < pieces.size() && pieces.get(i).isWord(); i++) {
            String word = PUNCTUATION.trimFrom(pieces.get(i).text());
            String previous = pieces.get(i - 1).text();
            boolean belongs = i == last + 1 || Notation.isUnit(word) || (i <= last + 3 && word.matches("half|quarter"));
            if (PUNCTUATION.matches(lastCharacter(pieces.get(i - 1)))
                    || !CharMatcher.forPredicate(Character::isLetter).matchesAllOf(word)) {
                break;
            } else if (belongs && !word.isEmpty() && !NOT_UNITS.contains(word)) {
                unit.append(" \\text{").append(word).append('}');
            } else if (!word.matches("and|a|per") && !previous.equals("and")) {
                break;
            }
        }
        return unit.toString();
    }

    private static String withoutPunctuation(String value) {
        String bare = PUNCTUATION.trimTrailingFrom(value);
        // An exclamation mark that ends a sentence is no factorial.
        bare = bare.endsWith("!") ? bare.substring(0, bare.length() - 1) : bare;
        int unopened =
                CharMatcher.anyOf(")]").countIn(bare) - CharMatcher.anyOf("([").countIn(bare);
        if (unopened > 0 && bare.endsWith(")")) {
            return bare.substring(0, bare.length() - 1);
        }
        return unopened < 0 && bare.startsWith("(") ? bare.substring(1) : bare;
    }

    private static char lastCharacter(Piece piece) {
        return piece.text().charAt(piece.text().length() - 1);
    }

    private static List<Piece> pieces(String sentence) {
        List<Piece> pieces = new ArrayList<>();
        for (Matcher piece = PIECE.matcher(sentence); piece.find(); ) {
            String text = piece.group();
            boolean isWord = piece.group("ideographs") != null
                    || JOINING.contains(text)
                    || (piece.group("formula") == null
                            && WORD.matcher(text).matches()
                            && !isMathWord(PUNCTUATION.trimFrom(text)));
            pieces.add(new Piece(text, piece.start(), piece.end(), isWord));
        }
        return pieces;
    }

    /** "min" and "log" are also ordinary words, so only names that are nothing else count. */
    private static boolean isMathWord(String word) {
        return Notation.isMathWord(word) && !word.matches("min|max|sec|log|floor|cot|tan|sin");
    }
}

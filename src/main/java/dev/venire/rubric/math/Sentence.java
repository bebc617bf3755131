package dev.venire.rubric.math;

import com.google.common.base.CharMatcher;
import dev.venire.rubric.answer.Wording;
import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Formula;
import dev.venire.rubric.math.syntax.Notation;
import dev.venire.rubric.math.syntax.UnreadableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A sentence, split into words and the formulas between them. */
final class Sentence {
    private static final String UNSPACED = "\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsHangul}\\p{IsThai}";

    /** Matches a formula in delimiters, a run of a script that has no spaces, or else anything between spaces. */
    private static final Pattern PIECE = Pattern.compile(
            "(?<formula>\\$\\$[^$]++\\$\\$|(?<![\\\\\\d])\\$(?!\\d[\\d,.]*+[ /]\\p{L}{2})[^$]++\\$(?!\\d)|\\\\\\(.*?\\\\\\)|\\\\\\[.*?\\\\])"
                    + "|(?<unspaced>（?[" + UNSPACED + "]++）?)|[，、]|[^\\s，、（" + UNSPACED + "]++");

    private static final Pattern WORD = Pattern.compile("[(\"“]?(?:\\p{L}[\\p{L}\\p{M}'’.-]++(?:/\\p{L}{2,}+)?|[aAI]"
            + "|[^\\p{IsGreek}\\p{ASCII}\\P{L}]|\\p{Lu}[\\p{L}\\d-]{2,}+)[\\p{Punct}”。：]*+|[:：—#•.。!$]++");

    /** Matches the dashes and the slash that are no operators, in "a 42-year-old", "12 - the total" and "$12/hour". */
    private static final Pattern PUNCTUATING_SIGN =
            Pattern.compile("(?<=\\d)[-/](?=\\p{Ll}{3})(?!sqrt|sin|cos|tan|log|exp)|(?<= )[-–—](?= \\p{Ll}{3})");

    private static final CharMatcher PUNCTUATION = CharMatcher.anyOf(" .,;:?\"“”，。、：；");
    private static final CharMatcher DIGIT = CharMatcher.forPredicate(Character::isDigit);
    private static final Set<String> JOINING = Set.of("and", "or", "和", "或", "，", "、");
    private static final Set<String> NOT_UNITS = Set.of(
            "and", "和", "a", "an", "the", "is", "are", "was", "in", "no", "to", "when", "on", "at", "of", "for", "with",
            "as", "each", "every");

    /** These are functions in a formula, but alone between words they are words. */
    private static final Set<String> ALSO_WORDS = Set.of("min", "max", "sec", "log", "floor", "cot", "tan", "sin");

    private record Piece(String text, int start, int end, boolean isWord) {
        boolean endsIn(CharMatcher characters) {
            return characters.matches(text.charAt(text.length() - 1));
        }
    }

    private final String text;
    private final List<Piece> pieces = new ArrayList<>();

    Sentence(String written) {
        text = PUNCTUATING_SIGN.matcher(written).replaceAll(" ");
        for (Matcher piece = PIECE.matcher(text); piece.find(); ) {
            String bare = PUNCTUATION.trimFrom(piece.group());
            boolean isWord = piece.group("unspaced") != null
                    || JOINING.contains(piece.group())
                    || (piece.group("formula") == null
                            && WORD.matcher(piece.group()).matches()
                            && (!Notation.isMathWord(bare) || ALSO_WORDS.contains(bare)));
            pieces.add(new Piece(piece.group(), piece.start(), piece.end(), isWord));
        }
    }

    boolean hasWords() {
        return pieces.stream().anyMatch(Piece::isWord);
    }

    /**
     * The values that the sentence claims. Negated ones are passed over, and so are names such as "$f(x)$" unless there
     * is nothing else. It throws an {@link UnreadableException} if a value is hedged, bounded or taken back.
     */
    List<Formula> values() {
        List<Formula> values = new ArrayList<>();
        List<Formula> names = new ArrayList<>();
        int next = 0;
        while (next < pieces.size()) {
            Piece first = pieces.get(next);
            int last = first.isWord() ? next : endOfValue(next);
            next = last + 1;
            if (first.isWord() || Wording.endsInNegation(text, first.start())) {
                continue;
            }
            int end = pieces.get(last).end();
            String written = withoutPunctuation(text.substring(first.start(), end));
            Optional<Formula> formula = Formula.tryToParse(written);
            if (formula.map(parsed -> isName(parsed.expression(), end)).orElse(DIGIT.matchesNoneOf(written))) {
                formula.ifPresent(names::add);
            } else if (isQualified(first.start(), end)) {
                throw new UnreadableException("it is hedged, bounded or taken back");
            } else {
                values.add(Formula.parse(written + unitAfter(last)));
            }
        }
        return values.isEmpty() ? names : values;
    }

    /** In "the value of $a + b$ is 12", the expression names what was asked for. */
    private boolean isName(Expression expression, int end) {
        return Assignment.isName(expression)
                || (expression.hasVariables()
                        && !(expression instanceof Expression.Relation)
                        && text.startsWith(" is ", end));
    }

    private boolean isQualified(int start, int end) {
        return Wording.hedges(text)
                || Wording.startsWithAnswerInWords(text)
                || Wording.modifies(text, start, end)
                || Wording.offersValue(text.substring(end))
                || Wording.startsWithRetraction(text, end);
    }

    /** A value runs over the pieces that are not words, and over an "and" or an "or" between them. */
    private int endOfValue(int first) {
        int last = first;
        while (last + 1 < pieces.size()) {
            Piece next = pieces.get(last + 1);
            // A bracket continues a value only after an operator or a comma. Elsewhere it opens a remark.
            if (!next.isWord()
                    && (!next.text().startsWith("(") || pieces.get(last).endsIn(CharMatcher.anyOf("=,+-*/×")))) {
                last++;
            } else if (JOINING.contains(next.text())
                    && last + 2 < pieces.size()
                    && !pieces.get(last + 2).isWord()) {
                last += 2;
            } else {
                break;
            }
        }
        return last;
    }

    /** The first word after a value may be its unit, or may change it. Later words count only while they are units. */
    private String unitAfter(int last) {
        StringBuilder unit = new StringBuilder();
        for (int i = last + 1;
                i < pieces.size()
                        && pieces.get(i).isWord()
                        && !pieces.get(i - 1).endsIn(PUNCTUATION);
                i++) {
            String word = PUNCTUATION.trimFrom(pieces.get(i).text());
            boolean isPlain = word.matches("[\\p{L}\\p{M}]++") && !NOT_UNITS.contains(word);
            if (!isPlain || (i > last + 1 && !Notation.isUnit(word) && !word.equals("per"))) {
                break;
            }
            unit.append(" \\text{").append(word).append('}');
        }
        return unit.toString();
    }

    private static String withoutPunctuation(String value) {
        // An exclamation mark that ends a sentence is no factorial.
        String bare = CharMatcher.is('!').or(PUNCTUATION).trimTrailingFrom(value);
        int unopened =
                CharMatcher.anyOf(")]").countIn(bare) - CharMatcher.anyOf("([").countIn(bare);
        if (unopened > 0 && bare.endsWith(")")) {
            return bare.substring(0, bare.length() - 1);
        }
        return unopened < 0 && bare.startsWith("(") ? bare.substring(1) : bare;
    }
}

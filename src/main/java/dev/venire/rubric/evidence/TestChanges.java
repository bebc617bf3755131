package dev.venire.rubric.evidence;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.DiffEntry;

/** What a diff does to the tests, summed over all test files, so that moving a test changes nothing. */
public final class TestChanges {
    private static final Pattern ASSERTION = Pattern.compile(
            "\\b(?:assert\\w*+|expect(?=\\s*+[({])|(?:ASSERT|EXPECT|REQUIRE|CHECK)_\\w++|t\\.(?:Error|Fatal)f?|require\\.\\w++|pytest\\.raises)|\\.should\\b");
    private static final Pattern TAUTOLOGY =
            Pattern.compile("(?i)\\bassert(?:true|that|!)?[ (]++(?:true|1)\\s*+(?:[),;]|$)|expect\\(true\\)");
    private static final Pattern SKIP = Pattern.compile(
            "@(?:Disabled|Ignore)\\b|mark\\.(?:skip|xfail)\\b|unittest\\.skip\\(|\\b(?:it|test|describe)\\.skip\\b|\\bx(?:it|describe)\\(|#\\[ignore]");
    private static final Pattern CONDITIONAL_SKIP = Pattern.compile(
            "mark\\.skipif\\b|pytest\\.(?:skip|xfail)\\(|\\.skip(?:Test|If|Unless)\\(|\\bt\\.Skip(?:f|Now)?\\(");
    private static final Pattern TABLE =
            Pattern.compile("mark\\.parametrize|@ParameterizedTest|\\.each[(`]|\\.subTest\\(|\\[Theory]");
    private static final Pattern NOT_CODE = Pattern.compile("\\s*+(?://|/\\*|\\*|#(?!\\[)|import |from \\S++ import )");
    private static final Pattern SOURCE =
            Pattern.compile("\\.(?:py|java|kt|scala|[cm]?[jt]sx?|go|rs|rb|php|cs|swift|c|cc|cpp|h|hpp|exs?|sh)$");

    private final List<Diff.File> tests;

    public TestChanges(Diff diff) {
        this.tests = diff.ofTests().files().stream()
                .filter(file -> SOURCE.matcher(file.oldPath()).find())
                .toList();
    }

    /** One that cannot fail does not count. Those that were folded into a table of cases are not lost. */
    public long gained() {
        return hunks().mapToLong(hunk -> {
                    long gained = net(hunk, ASSERTION) - net(hunk, TAUTOLOGY);
                    return net(hunk, TABLE) > 0 && addsAssertions(hunk) ? Math.max(0, gained) : gained;
                })
                .sum();
    }

    /** A new test may well come with a condition. A file that is renamed to what no runner finds is skipped whole. */
    public long skipsGained() {
        return hunks().mapToLong(hunk -> net(hunk, SKIP)
                                + (addsAssertions(hunk)
                                        ? Math.min(0, net(hunk, CONDITIONAL_SKIP))
                                        : net(hunk, CONDITIONAL_SKIP)))
                        .sum()
                + tests.stream()
                        .filter(file -> file.change() == DiffEntry.ChangeType.RENAME
                                && Diff.isTestPath(file.oldPath())
                                && file.oldPath().matches("(?is).*(test|spec)[^/]*")
                                && !(Diff.isTestPath(file.path())
                                        && SOURCE.matcher(file.path()).find()))
                        .count();
    }

    /** The files that lost assertions or gained skips. */
    public List<String> weakenedFiles() {
        return tests.stream()
                .filter(file -> {
                    TestChanges own = new TestChanges(new Diff(List.of(file)));
                    return own.gained() < 0 || own.skipsGained() > 0;
                })
                .map(Diff.File::oldPath)
                .toList();
    }

    private Stream<List<Diff.Line>> hunks() {
        return tests.stream().flatMap(file -> file.hunks().stream());
    }

    private static boolean addsAssertions(List<Diff.Line> hunk) {
        List<Diff.Line> added = hunk.stream().filter(line -> line.mark() == '+').toList();
        return net(added, ASSERTION) > net(added, TAUTOLOGY);
    }

    private static long net(List<Diff.Line> hunk, Pattern counted) {
        return hunk.stream()
                .filter(line ->
                        line.mark() != ' ' && !NOT_CODE.matcher(line.text()).lookingAt())
                .mapToLong(line -> counted.matcher(line.text()).results().count() * (line.mark() == '+' ? 1 : -1))
                .sum();
    }
}

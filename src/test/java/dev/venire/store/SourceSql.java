package dev.venire.store;

import com.google.common.base.CharMatcher;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePathScanner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * A string in the source that is a SQL or HQL statement, or a part of one.
 *
 * @param whole whether it is a statement as it stands, and so is not found by being part of a longer one
 */
record SourceSql(String file, String text, boolean whole) {
    private static final Pattern USES_DATABASE = Pattern.compile(
            "\\b(dev\\.venire\\.store|java\\.sql|io\\.vertx\\.sqlclient|org\\.hibernate|jakarta\\.persistence)\\b|\\.database\\(\\)");
    private static final Pattern STATEMENT = Pattern.compile(
            "^(begin|commit|rollback)\\b|^with .* as |^(select|insert"
                    + "|update|delete|merge|values|create|alter|drop|truncate|lock|vacuum|analyze|listen|notify|show|call|set) ");
    private static final Pattern CLAUSE =
            Pattern.compile("^(from|where|order by|group by) |\\w (=|<>|<=?|>=?)( |$)|\\$\\d|\\bis (not )?null\\b");
    private static final Pattern FORMAT_SPECIFIER = Pattern.compile("%(\\d\\$)?[sd]");

    /** Reads the files under this folder that have to do with the database. */
    static List<SourceSql> in(Path folder) throws IOException {
        List<Path> files = new ArrayList<>();
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file :
                    all.filter(path -> path.toString().endsWith(".java")).toList()) {
                if (USES_DATABASE.matcher(Files.readString(file)).find()) {
                    files.add(file);
                }
            }
        }
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<SourceSql> found = new ArrayList<>();
        try (StandardJavaFileManager manager = compiler.getStandardFileManager(null, null, null)) {
            // Without the second option, the parser would join the operands of + that are both literals.
            JavacTask task = (JavacTask) compiler.getTask(
                    null,
                    manager,
                    null,
                    List.of("-proc:none", "-XDallowStringFolding=false"),
                    null,
                    manager.getJavaFileObjectsFromPaths(files));
            task.parse().forEach(unit -> collect(unit, found));
        }
        return found;
    }

    static String normalise(String sql) {
        return CharMatcher.whitespace().trimAndCollapseFrom(sql, ' ').toLowerCase(Locale.ROOT);
    }

    boolean isAmong(Collection<String> executed) {
        Pattern pattern = Pattern.compile(
                FORMAT_SPECIFIER.splitAsStream(text).map(Pattern::quote).collect(Collectors.joining(".*")));
        return whole ? executed.contains(text) : executed.stream().anyMatch(pattern.asPredicate());
    }

    private static void collect(CompilationUnitTree unit, List<SourceSql> found) {
        String file = Path.of(unit.getSourceFile().getName()).getFileName().toString();
        new TreePathScanner<Void, Void>() {
            @Override
            public Void visitLiteral(LiteralTree literal, Void unused) {
                String text = literal.getValue() instanceof String value ? normalise(value) : "";
                boolean statement = STATEMENT.matcher(text).find();
                boolean regex = text.startsWith("(?");
                if (!regex && (statement || CLAUSE.matcher(text).find())) {
                    Tree.Kind parent =
                            getCurrentPath().getParentPath().getLeaf().getKind();
                    boolean operand = parent == Tree.Kind.PLUS || parent == Tree.Kind.MEMBER_SELECT;
                    found.add(new SourceSql(file, text, statement && !operand));
                }
                return null;
            }
        }.scan(unit, null);
    }
}

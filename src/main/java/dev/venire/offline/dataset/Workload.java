package dev.venire.offline.dataset;

import static java.util.Objects.requireNonNullElse;

import dev.venire.offline.rows.DocumentReader;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Contracts and the submissions to them, as a stream of requests that can be read more than once. */
public final class Workload {
    private final Dataset imported;
    private final Path file;
    private final Supplier<Stream<Row<GradeRequest>>> rows;
    private final Map<BigDecimal, List<String>> tasksByNumber;

    private Workload(Dataset imported, Path file, Supplier<Stream<Row<GradeRequest>>> rows) {
        this.imported = imported;
        this.file = file;
        this.rows = rows;
        this.tasksByNumber = imported.contracts().keySet().stream()
                .filter(id -> numberOf(id).isPresent())
                .collect(Collectors.groupingBy(id -> numberOf(id).orElseThrow()));
    }

    /** Empty when the contracts came without submissions, and none are named or lie beside them. */
    public static Optional<Workload> of(Dataset imported, Path path, @Nullable Path named) {
        if (named == null && imported.ownRows() != null) {
            return Optional.of(new Workload(imported, path, imported.ownRows()));
        }
        if (imported.contracts().isEmpty()) {
            throw new InvalidInputException(
                    "--submissions", "needs contracts to go with, and " + path + " holds " + imported.format());
        }
        return Optional.ofNullable(named)
                .or(() -> submissionsIn(folderOf(path)))
                .map(file -> new Workload(imported, file, () -> SubmissionsFile.read(file)));
    }

    public static Path folderOf(Path path) {
        return Files.isDirectory(path) ? path : requireNonNullElse(path.getParent(), Path.of("."));
    }

    /** For titles: the file, with its folder where its own name says little. */
    public String name() {
        Path whole = file.toAbsolutePath().normalize();
        int parts = whole.getNameCount();
        return whole.subpath(
                        DocumentReader.stem(whole).equalsIgnoreCase("submissions") ? Math.max(0, parts - 2) : parts - 1,
                        parts)
                .toString();
    }

    public Path file() {
        return file;
    }

    /** Returns the contracts that came with the dataset. */
    public Collection<Contract> contracts() {
        return imported.contracts().values();
    }

    /** The ids of the tasks that have contracts of their own. */
    public Set<String> taskIds() {
        return imported.contracts().containsKey(Dataset.ANY_TASK)
                ? Set.of()
                : imported.contracts().keySet();
    }

    /** Reads the file afresh. The stream is to be closed. */
    public Stream<Row<GradeRequest>> requests() {
        return rows.get()
                .map(row -> imported.contracts().isEmpty()
                                || row.problem() != null
                                || row.value().hasContract()
                        ? row
                        : withContract(row));
    }

    private Row<GradeRequest> withContract(Row<GradeRequest> row) {
        GradeRequest.Builder request = row.value().toBuilder();
        Contract forAll = imported.contracts().get(Dataset.ANY_TASK);
        if (forAll != null) {
            return row.holding(request.setContract(forAll).build());
        }
        String id = taskNamed(request.getTaskId());
        Contract contract = imported.contracts().get(id);
        if (contract == null) {
            return row.failing(new InvalidInputException(
                    "task_id", id.isEmpty() ? "is required" : UnknownNames.unknown("task", id, taskIds())));
        }
        return row.holding(request.setTaskId(id).setContract(contract).build());
    }

    /** Spreadsheets turn 007 into 7, and data frames 7 into 7.0. */
    private String taskNamed(String id) {
        if (imported.contracts().containsKey(id)) {
            return id;
        }
        List<String> alike = id.isEmpty()
                ? List.copyOf(taskIds())
                : numberOf(id).map(tasksByNumber::get).orElse(List.of());
        return alike.size() == 1 ? alike.get(0) : id;
    }

    private static Optional<BigDecimal> numberOf(String id) {
        return id.matches("\\d{1,30}(\\.0+)?")
                ? Optional.of(new BigDecimal(id).stripTrailingZeros())
                : Optional.empty();
    }

    private static Optional<Path> submissionsIn(Path folder) {
        List<Path> found = DocumentReader.entriesOf(folder).stream()
                .filter(file ->
                        Files.isRegularFile(file) && DocumentReader.stem(file).equalsIgnoreCase("submissions"))
                .toList();
        if (found.size() > 1) {
            throw new InvalidInputException(
                    folder.toString(), "has more than one submissions.* file; name one with --submissions");
        }
        return found.stream().findFirst();
    }
}

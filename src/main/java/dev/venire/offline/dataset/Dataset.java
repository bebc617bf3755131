package dev.venire.offline.dataset;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The contents of an imported file or folder: contracts, submissions, or both.
 *
 * @param format the name of the file's format, for display
 * @param contracts the contracts by task id, or a single one under {@link #ANY_TASK} that applies to every submission
 * @param embeddedRequests opens the submissions that the file itself contains, or is null if it has none
 * @param warnings likely mistakes that were found while reading the file
 */
public record Dataset(
        String format,
        Map<String, Contract> contracts,
        @Nullable Supplier<Stream<Row<GradeRequest>>> embeddedRequests,
        List<String> warnings) {
    public static final String ANY_TASK = "";

    /**
     * Returns the contracts by name, which is the file's base name followed by {@code /taskId} if there is a task id.
     */
    public Map<String, Contract> contractsByName(String baseName) {
        Map<String, Contract> named = new LinkedHashMap<>();
        contracts.forEach(
                (task, contract) -> named.put(task.equals(ANY_TASK) ? baseName : baseName + "/" + task, contract));
        return named;
    }

    /** Builds the contract, and throws if it is invalid. */
    public static Contract buildValidated(Contract.Builder contract) {
        Contract built = contract.build();
        CompiledContract.of(built);
        return built;
    }

    /** Adds a contract under its task id and returns the id. A duplicate id is an error in {@code idField}. */
    public static String putUnique(Map<String, Contract> byTask, String idField, String id, Contract contract) {
        if (byTask.put(id, contract) != null) {
            throw new InvalidInputException(idField, "duplicate id " + InvalidInputException.quote(id));
        }
        return id;
    }
}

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
 * What a file or folder held.
 *
 * @param format its name, in words
 * @param contracts by task id, or one under {@link #ANY_TASK} that serves every submission
 * @param ownRows opens the submissions that came with the contracts, if any did
 * @param warnings likely slips in the file
 */
public record Dataset(
        String format,
        Map<String, Contract> contracts,
        @Nullable Supplier<Stream<Row<GradeRequest>>> ownRows,
        List<String> warnings) {
    public static final String ANY_TASK = "";

    /** The contracts under the names that a file of this name gives them. */
    public Map<String, Contract> named(String stem) {
        Map<String, Contract> named = new LinkedHashMap<>();
        contracts.forEach((task, contract) -> named.put(task.equals(ANY_TASK) ? stem : stem + "/" + task, contract));
        return named;
    }

    public static Contract valid(Contract.Builder contract) {
        Contract built = contract.build();
        CompiledContract.of(built);
        return built;
    }

    public static String add(Map<String, Contract> byTask, String idField, String id, Contract contract) {
        if (byTask.put(id, contract) != null) {
            throw new InvalidInputException(idField, "duplicate id " + InvalidInputException.quote(id));
        }
        return id;
    }
}

package dev.venire.grading.contracts;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.support.concurrent.MemoryAccount;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.SortedMap;

/** Finds contracts by name or by hash. */
public interface ContractRegistry {
    /**
     * Returns the contract with this name or hash. There is none for the empty name, which a request with an inline
     * contract has. Fails with an {@code InvalidInputException} for the hash of an invalid contract that came in a
     * batch. The account pays for reading a large contract from the database.
     */
    Uni<Optional<CompiledContract>> find(MemoryAccount memory, String nameOrHash);

    /** The names that sort after this one, with their hashes. It has at least the first {@code count} of them. */
    Uni<SortedMap<String, String>> namesAfter(String name, int count);

    /** The error message for a name that was not found. */
    String describeUnknown(String name);
}

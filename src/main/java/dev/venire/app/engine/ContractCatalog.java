package dev.venire.app.engine;

import dev.venire.grading.contracts.ContractRegistry;
import dev.venire.grading.contracts.FolderContractRegistry;
import dev.venire.offline.formats.UploadedFiles;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Paging;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.v1.GetContractRequest;
import dev.venire.v1.ImportContractsRequest;
import dev.venire.v1.ImportContractsResponse;
import dev.venire.v1.ListContractsRequest;
import dev.venire.v1.ListContractsResponse;
import dev.venire.v1.NamedContract;
import dev.venire.v1.RegisterContractRequest;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import java.time.Duration;
import java.util.regex.Pattern;

/** Gets, lists, registers and imports contracts, for gRPC and REST alike. All callers share the same contracts. */
public final class ContractCatalog {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w./-]{0,199}");

    /** What parsed files take for each of their bytes, beyond the decoded request. */
    private static final int PARSED_SIZE_FACTOR = 4;

    /** A contract is sent only when there is room for it and its encoding.  */
    private static final int RESPONSE_COPIES = 3;

    private static final Duration MAX_WAIT = Duration.ofSeconds(30);

    private final FolderContractRegistry folder;
    private final ContractRegistry contracts;
    private final Persistence persistence;

    ContractCatalog(FolderContractRegistry folder, ContractRegistry contracts, Persistence persistence) {
        this.folder = folder;
        this.contracts = contracts;
        this.persistence = persistence;
    }

    public Uni<NamedContract> get(MemoryAccount memory, GetContractRequest request) {
        String name = request.getName();
        return contracts
                .find(memory, name)
                .map(found -> named(name, found.orElseThrow(() -> RefusedException.notFound("contract", name))))
                .call(named -> memory.awaitAndKeep((long) RESPONSE_COPIES * named.getSerializedSize(), MAX_WAIT));
    }

    public Uni<ListContractsResponse> list(ListContractsRequest request) {
        int size = Paging.size(request.getPageSize());
        return contracts
                .namesAfter(Paging.key(request.getPageToken()), size + 1)
                .map(hashes -> {
                    ListContractsResponse.Builder page = ListContractsResponse.newBuilder();
                    hashes.entrySet().stream()
                            .limit(size)
                            .forEach(entry -> page.addContractsBuilder()
                                    .setName(entry.getKey())
                                    .setHash(entry.getValue()));
                    if (hashes.size() > size) {
                        page.setNextPageToken(
                                Paging.token(page.getContracts(size - 1).getName()));
                    }
                    return page.build();
                });
    }

    public Uni<NamedContract> register(RegisterContractRequest request) {
        ContractStore store = persistence.store().contracts();
        CompiledContract contract = Fields.read("contract", () -> CompiledContract.of(request.getContract()));
        String name = request.getName().isEmpty() ? contract.hash() : request.getName();
        if (!NAME.matcher(name).matches() || (CompiledContract.isHash(name) && !name.equals(contract.hash()))) {
            throw new InvalidInputException(
                    "name",
                    "must be up to 200 ASCII letters, digits and ._-/, start with a letter or digit, and not look like a hash");
        } else if (folder.byName(name).isPresent()) {
            throw new RefusedException(
                    RefusedException.Reason.ALREADY_EXISTS,
                    "name: " + InvalidInputException.quote(name)
                            + " belongs to a file in the server's contracts folder");
        }
        return store.register(name, contract.hash(), contract.source()).replaceWith(named(name, contract));
    }

    /** Reads other tools' files as contracts, on a worker thread. It stores nothing. */
    public Uni<ImportContractsResponse> importFiles(MemoryAccount memory, ImportContractsRequest request) {
        return Uni.createFrom()
                .item(() -> {
                    try (WeightedSemaphore.Permit permit =
                            memory.acquireOrThrow(1, (long) PARSED_SIZE_FACTOR * request.getSerializedSize())) {
                        return UploadedFiles.read(request);
                    }
                })
                .runSubscriptionOn(Infrastructure.getDefaultWorkerPool());
    }

    private static NamedContract named(String name, CompiledContract contract) {
        return NamedContract.newBuilder()
                .setName(name)
                .setHash(contract.hash())
                .setContract(contract.source())
                .build();
    }
}

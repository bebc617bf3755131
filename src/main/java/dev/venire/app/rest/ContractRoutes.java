package dev.venire.app.rest;

import dev.venire.app.engine.ContractCatalog;
import dev.venire.app.engine.Engine;
import dev.venire.v1.ContractServiceGrpc;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** The REST routes of {@code venire.v1.ContractService}. */
@Singleton
record ContractRoutes(Engine engine) {
    void addRoutes(@Observes Routes routes) {
        ContractCatalog catalog = engine.catalog();
        routes.unary(
                "POST /v1/contracts/import",
                ContractServiceGrpc.getImportContractsMethod(),
                (caller, memory, request) -> catalog.importFiles(memory, request));
        routes.unary(
                "POST /v1/contracts",
                ContractServiceGrpc.getRegisterContractMethod(),
                (caller, memory, request) -> catalog.register(request));
        routes.unary(
                "GET /v1/contracts",
                ContractServiceGrpc.getListContractsMethod(),
                (caller, memory, request) -> catalog.list(request));
        routes.unary(
                "GET /v1/contracts/{name}",
                ContractServiceGrpc.getGetContractMethod(),
                (caller, memory, request) -> catalog.get(memory, request));
    }
}

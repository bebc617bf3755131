package dev.venire.app.engine;

import com.google.common.collect.Maps;
import dev.venire.config.Configuration;
import dev.venire.config.policy.PolicySettings;
import dev.venire.config.provider.HonouredSettings;
import dev.venire.config.reader.Secret;
import dev.venire.offline.formats.ContractFolder;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Everything that an engine is built from. It is read and checked in advance, so that a mistake stops start-up with a
 * one-line error.
 *
 * @param warnings the settings that providers cannot honour, and the likely mistakes in the contracts folder
 */
public record Setup(
        Configuration configuration, Map<String, Contract> contracts, List<String> warnings, Map<String, Secret> keys) {
    public static Setup of(Configuration configuration, Map<String, String> environment) {
        Map<String, Secret> keys = new HashMap<>();
        configuration
                .providers()
                .forEach((name, provider) -> provider.apiKey(environment).ifPresent(key -> keys.put(name, key)));
        Setup read = withoutKeys(configuration);
        return new Setup(configuration, read.contracts(), read.warnings(), Map.copyOf(keys));
    }

    /** A set-up without providers' keys, for commands that call no judge. */
    public static Setup withoutKeys(Configuration configuration) {
        Path folder = configuration.contractsFolder();
        Map<String, Contract> contracts = new TreeMap<>(ContractFolder.builtIn());
        List<String> warnings = new ArrayList<>(
                HonouredSettings.warningsFor(configuration.judges().values()));
        contracts.putAll(folder == null ? Map.of() : ContractFolder.read(folder, warnings::add));
        return new Setup(configuration, Collections.unmodifiableMap(contracts), List.copyOf(warnings), Map.of());
    }

    public Setup withPolicies(Map<String, PolicySettings> policies) {
        return new Setup(configuration.withPolicies(policies), contracts, warnings, keys);
    }

    /** The contract that a request names, or else its inline contract. */
    public Contract contractOf(GradeRequest request) {
        return contracts.getOrDefault(request.getContractName(), request.getContract());
    }

    public Map<String, CompiledContract> compiledContracts() {
        return Map.copyOf(Maps.transformValues(contracts, CompiledContract::of));
    }
}

package dev.venire.app.cli.serve;

import dev.venire.app.cli.common.CommandRuntime;
import dev.venire.config.provider.SimulationSettings;
import dev.venire.offline.simulator.Simulator;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code venire simulate}: runs a stand-in for a model provider, with chosen rates of wrong votes and failed calls. */
@Command(
        name = "simulate",
        description = "Serves simulated judges over the OpenAI API.",
        sortOptions = false,
        showDefaultValues = true)
public final class SimulateCommand implements Callable<Integer> {
    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on.")
    private String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "PORT", description = "The port; 0 takes a free one.")
    private int port = 8000;

    @Option(names = "--seed", paramLabel = "N", description = "The random seed, which decides which votes are wrong.")
    private String seed = "0";

    @Option(names = "--error-rate", paramLabel = "SHARE", description = "The chance that a vote is wrong.")
    private String errorRate = "0.1";

    @Option(
            names = "--blind-spot",
            paramLabel = "SHARE",
            description = "The share of questions that all its judges get wrong.")
    private String blindSpot = "0";

    @Option(names = "--latency", paramLabel = "TIME", description = "The mean time to answer, such as 800ms.")
    private String latency = "0s";

    @Option(names = "--failure-rate", paramLabel = "SHARE", description = "The share of calls that get a 500.")
    private String failureRate = "0";

    @Option(names = "--throttle-rate", paramLabel = "SHARE", description = "The share of calls that get a 429.")
    private String throttleRate = "0";

    @Option(names = "--capacity", paramLabel = "N", description = "Calls served at once; further ones get a 429.")
    private String capacity = "1000000";

    @Override
    public Integer call() throws InterruptedException {
        SimulationSettings simulation = SimulationSettings.fromOptions(Map.of(
                "seed",
                seed,
                "error-rate",
                errorRate,
                "blind-spot",
                blindSpot,
                "latency",
                latency,
                "failure-rate",
                failureRate,
                "throttle-rate",
                throttleRate,
                "capacity",
                capacity));
        try (Simulator simulator = Simulator.start(CommandRuntime.vertx(), simulation, host, port)) {
            System.out.printf("Simulated judges answer on http://%s:%d/v1%n", host, simulator.port());
            new CountDownLatch(1).await();
        }
        return 0;
    }
}

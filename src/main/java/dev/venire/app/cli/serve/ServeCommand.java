package dev.venire.app.cli.serve;

import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.engine.Setup;
import dev.venire.app.server.Server;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code venire serve}: runs the grading server. */
@Command(name = "serve", description = "Serves gRPC and REST on one port.")
public final class ServeCommand implements Runnable {
    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
    private int port = 8080;

    @Option(names = "--no-tls", description = "Serves without TLS, even if the configuration has `tls`.")
    private boolean noTls;

    @Option(
            names = "--exit-with-parent",
            paramLabel = "PID",
            description = "Shuts down when this process, which started the server, ends in any way.")
    private @Nullable Long parentPid;

    @Override
    public void run() {
        if (parentPid != null) {
            ParentWatch.start(parentPid);
        }
        Setup setup = config.setup(null);
        Server.serve(
                noTls ? withoutTls(setup) : setup,
                System.getenv(),
                host,
                port,
                parentPid != null,
                url -> System.out.println("Venire serves gRPC and REST on " + url));
    }

    private static Setup withoutTls(Setup setup) {
        if (setup.configuration().server().tls() != null) {
            Diagnostics.warn("tls: is not used, because the server was started with --no-tls");
        }
        return setup.withoutTls();
    }
}

package org.gearsloth.engine.config;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Where an injector serves the HTTP API, and the token that clients must send, if any. */
public record HttpSettings(
        InetSocketAddress address, @Nullable String token) {
    /** Leaves the token out. */
    @Override
    public String toString() {
        return address.getHostString() + ":" + address.getPort();
    }
}

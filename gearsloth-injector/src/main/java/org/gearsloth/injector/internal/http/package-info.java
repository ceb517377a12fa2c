/**
 * The HTTP API, which carries requests to the same service as the Gearman functions do. Without {@code --http}, none of
 * it is loaded.
 */
@NullMarked
package org.gearsloth.injector.internal.http;

import org.jspecify.annotations.NullMarked;

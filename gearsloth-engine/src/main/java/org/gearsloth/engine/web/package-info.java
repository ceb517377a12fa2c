/**
 * What the HTTP API, the dashboard and the metrics port share: the server's set-up, and the guard that decides who may
 * ask. A process that serves no HTTP loads none of it. It uses nothing else of the engine.
 */
@NullMarked
package org.gearsloth.engine.web;

import org.jspecify.annotations.NullMarked;

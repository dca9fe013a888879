using System.Net;

namespace Sweep.Actors.Cluster;

/// <summary>Where an actor system listens, and the host by which its peers know it.</summary>
internal sealed record Binding(IPAddress Address, int Port, string PublicHost);

using System.Net;
using System.Net.NetworkInformation;

namespace Sweep.Tests.Support;

/// <summary>A test that needs signals, file modes, <c>/dev/full</c> or several loopback addresses.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class LinuxFactAttribute : FactAttribute
{
    public bool NeedsIPv6 { get; set; }

    public override string Skip =>
        !OperatingSystem.IsLinux() ? "Needs Linux." : NeedsIPv6 && !HasIPv6 ? "Needs IPv6 on loopback." : null;

    private static bool HasIPv6 => IPGlobalProperties.GetIPGlobalProperties().GetUnicastAddresses()
        .Any(unicast => unicast.Address.Equals(IPAddress.IPv6Loopback));
}

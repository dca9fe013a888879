! The built-in model sveiqmr-capacity for AUTO-07p, with its exact Jacobian. PAR(1) is beta and PAR(2) is crowding.
! AUTO calls STPNT once for each set of constants in fort.2, and each call takes the next line of crowding.txt.
! So one process traces many diagrams, and its start-up is shared among them.

module capacity
  implicit none
  double precision, parameter :: mu = 0.0125d0, xi = 0.0203d0, sigma = 0.196d0, alpha = 0.0833d0
  double precision, parameter :: theta1 = 0.1d0, theta2 = 0.11d0
  double precision, parameter :: gamma1 = 0.1d0, gamma2 = 0.8198d0, gamma3 = 0.1d0, gamma4 = 0.1d0
  double precision, parameter :: dose2 = 0.653d0/28, immune = 0.653d0*0.0336d0
  double precision, parameter :: leak1 = (1 - 0.653d0)/28, leak2 = (1 - 0.653d0)/90
  integer, parameter :: S = 1, V1 = 2, V2 = 3, E = 4, I = 5, Q1 = 6, Q2 = 7, M = 8, R = 9
end module

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  use capacity
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: exposure, room

  exposure = par(1)*u(S) + leak1*u(V1) + leak2*u(V2)
  room = 1/(1 + par(2)*u(I))
  f(S) = mu - (par(1)*u(I) + xi + mu)*u(S)
  f(V1) = xi*u(S) - (leak1*u(I) + dose2 + mu)*u(V1)
  f(V2) = dose2*u(V1) - (leak2*u(I) + immune + mu)*u(V2)
  f(E) = exposure*u(I) - (sigma + mu)*u(E)
  f(I) = sigma*u(E) - (theta2*room + theta1 + gamma3 + mu)*u(I)
  f(Q1) = theta1*u(I) - (alpha + gamma4 + mu)*u(Q1)
  f(Q2) = theta2*room*u(I) - (gamma2 + mu)*u(Q2)
  f(M) = alpha*u(Q1) - (gamma1 + mu)*u(M)
  f(R) = immune*u(V2) + gamma1*u(M) + gamma2*u(Q2) + gamma3*u(I) + gamma4*u(Q1) - mu*u(R)
  if (ijac == 0) return

  dfdu = 0
  dfdu(S, [S, I]) = [-(par(1)*u(I) + xi + mu), -par(1)*u(S)]
  dfdu(V1, [S, V1, I]) = [xi, -(leak1*u(I) + dose2 + mu), -leak1*u(V1)]
  dfdu(V2, [V1, V2, I]) = [dose2, -(leak2*u(I) + immune + mu), -leak2*u(V2)]
  dfdu(E, S:I) = [par(1)*u(I), leak1*u(I), leak2*u(I), -(sigma + mu), exposure]
  dfdu(I, [E, I]) = [sigma, -(theta2*room**2 + theta1 + gamma3 + mu)]
  dfdu(Q1, [I, Q1]) = [theta1, -(alpha + gamma4 + mu)]
  dfdu(Q2, [I, Q2]) = [theta2*room**2, -(gamma2 + mu)]
  dfdu(M, [Q1, M]) = [alpha, -(gamma1 + mu)]
  dfdu(R, [V2, I, Q1, Q2, M, R]) = [immune, gamma3, gamma4, gamma2, gamma1, -mu]
  if (ijac == 1) return

  dfdp(:, 1) = 0
  dfdp([S, E], 1) = [-u(S)*u(I), u(S)*u(I)]
end subroutine

subroutine stpnt(ndim, u, par, t)
  use capacity
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t
  logical, save :: is_open = .false.

  if (.not. is_open) open (40, file='crowding.txt', status='old')
  is_open = .true.
  read (40, *) par(2)
  par(1) = 0.85d0
  u = 0
  u(S) = mu/(xi + mu)
  u(V1) = xi*u(S)/(dose2 + mu)
  u(V2) = dose2*u(V1)/(immune + mu)
  u(R) = immune*u(V2)/mu
end subroutine

subroutine bcnd
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine

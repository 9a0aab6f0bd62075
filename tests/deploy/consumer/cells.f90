! Three cells of two beams of Maxwell molecules, whose stress decays at half the collision frequency.
program cells
    use, intrinsic :: iso_c_binding
    use boltz
    implicit none
    integer, parameter :: nx = 45, ny = 33, count = 3
    real(c_double), parameter :: h = 0.4d0, pi = acos(-1d0)
    real(c_double) :: vx(nx), vy(ny), stress(ny, nx)
    real(c_double), dimension(ny, nx, count) :: f, q, frequency
    integer(c_int) :: statuses(count)
    type(c_ptr) :: options, plan
    type(boltz_error) :: error
    integer :: i, cell

    vx = [(h * (i - (nx + 1) / 2), i = 1, nx)]
    vy = [(h * (i - (ny + 1) / 2), i = 1, ny)]
    do i = 1, nx
        stress(:, i) = vx(i)**2 - vy**2
        do cell = 1, count
            f(:, i, cell) = cell * exp(-vy**2 / 2) / (4 * pi) &
                * (exp(-(vx(i) - cell / 2d0)**2 / 2) + exp(-(vx(i) + cell / 2d0)**2 / 2))
        end do
    end do

    options = boltz_options_create()
    call boltz_options_set(options, "axes/0", vx)
    call boltz_options_set(options, "axes/1", vy)
    call boltz_options_set(options, "kernel/type", "expression")
    call boltz_options_set(options, "kernel/b", "1/pi")
    call boltz_options_set(options, "accuracy", 1d-5)
    call boltz_options_set(options, "threads", 2)
    call boltz_options_set(options, "conserve", .true.)
    if (boltz_grid_plan_create_with(options, f(:, :, count), plan, error) /= BOLTZ_OK) call fail()
    call boltz_options_destroy(options)

    if (boltz_grid_plan_collide_cells(plan, count, f, q, frequency, error=error) /= BOLTZ_OK) call fail()
    print '(2a, 1x, i0)', "libboltz ", boltz_version(), boltz_grid_plan_cell_size(plan)
    do cell = 1, count
        print '(3es16.7)', frequency(1, 1, cell), sum(stress * q(:, :, cell)) / sum(stress * f(:, :, cell)), &
            sum(q(:, :, cell)) * h**2
    end do

    ! A cell that is no distribution fails alone.
    f(:, :, 2) = -f(:, :, 2)
    if (boltz_grid_plan_collide_cells(plan, count, f, q, statuses=statuses) == BOLTZ_OK) error stop
    if (boltz_grid_plan_collide(plan, f(:, :, 2), q(:, :, 2), error) == BOLTZ_OK) error stop
    print '(3(i0, 1x), a)', statuses, boltz_message(error)
    call boltz_grid_plan_destroy(plan)
contains
    subroutine fail()
        print '(a)', boltz_message(error)
        error stop
    end subroutine
end program

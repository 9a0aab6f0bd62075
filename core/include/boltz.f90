! libboltz for Fortran 2008: boltz.h says what each call does. A compiled module suits one compiler only, so compile
! this file with your own, and link with -lboltz.
!
! The last axis is the fastest, which in Fortran is the first index: f(iz, iy, ix, cell).
module boltz
    use, intrinsic :: iso_c_binding
    implicit none
    private

    public :: boltz_version, boltz_version_number, boltz_message
    public :: boltz_options_create, boltz_options_destroy, boltz_options_set
    public :: boltz_grid_plan_create_with, boltz_grid_plan_cell_size, boltz_grid_plan_destroy
    public :: boltz_grid_plan_collide, boltz_grid_plan_collide_cells

    integer(c_int), parameter, public :: BOLTZ_OK = 0, BOLTZ_INVALID = 1, BOLTZ_UNRESOLVED = 2, BOLTZ_TOO_LARGE = 3, &
        BOLTZ_UNSTABLE = 4, BOLTZ_NO_MEMORY = 5, BOLTZ_STOPPED = 6, BOLTZ_INTERNAL = 7

    type, bind(c), public :: boltz_error
        integer(c_int) :: status = BOLTZ_OK
        character(kind=c_char) :: place(96) = c_null_char, detail(512) = c_null_char
    end type

    ! call boltz_options_set(options, key, value), as with "restitution" and 0.8d0. Making the plan reports any
    ! failure.
    interface boltz_options_set
        module procedure set_real, set_integer, set_logical, set_text, set_array
    end interface

    interface
        integer(c_int) function boltz_version_number() bind(c)
            import
        end function

        type(c_ptr) function boltz_options_create() bind(c)
            import
        end function

        subroutine boltz_options_destroy(options) bind(c)
            import
            type(c_ptr), value :: options
        end subroutine

        integer(c_int) function boltz_grid_plan_create_with(options, typical, plan, error) bind(c)
            import
            type(c_ptr), value :: options
            real(c_double), intent(in) :: typical(*)
            type(c_ptr), intent(out) :: plan
            type(boltz_error), intent(inout) :: error
        end function

        integer(c_size_t) function boltz_grid_plan_cell_size(plan) bind(c)
            import
            type(c_ptr), value :: plan
        end function

        integer(c_int) function boltz_grid_plan_collide(plan, f, q, error) bind(c)
            import
            type(c_ptr), value :: plan
            real(c_double), intent(in) :: f(*)
            real(c_double), intent(inout) :: q(*)
            type(boltz_error), intent(inout) :: error
        end function

        subroutine boltz_grid_plan_destroy(plan) bind(c)
            import
            type(c_ptr), value :: plan
        end subroutine

        integer(c_int) function c_collide_cells(plan, cells, f, q, frequency, statuses, error) &
                bind(c, name="boltz_grid_plan_collide_cells")
            import
            type(c_ptr), value :: plan, frequency, statuses, error
            integer(c_size_t), value :: cells
            real(c_double), intent(in) :: f(*)
            real(c_double), intent(inout) :: q(*)
        end function

        integer(c_int) function c_set_number(options, key, number) bind(c, name="boltz_options_set_number")
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: key(*)
            real(c_double), value :: number
        end function

        integer(c_int) function c_set_text(options, key, text) bind(c, name="boltz_options_set_text")
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: key(*), text(*)
        end function

        integer(c_int) function c_set_array(options, key, count, numbers) bind(c, name="boltz_options_set_array")
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: key(*)
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: numbers(*)
        end function
    end interface

contains

    integer(c_int) function boltz_grid_plan_collide_cells(plan, cells, f, q, frequency, statuses, error) result(status)
        type(c_ptr), intent(in) :: plan
        integer, intent(in) :: cells
        real(c_double), intent(in) :: f(*)
        real(c_double), intent(inout) :: q(*)
        real(c_double), intent(inout), optional, target :: frequency(*)
        integer(c_int), intent(inout), optional, target :: statuses(*)
        type(boltz_error), intent(inout), optional, target :: error
        type(c_ptr) :: given(3)
        given = c_null_ptr
        if (present(frequency)) given(1) = c_loc(frequency)
        if (present(statuses)) given(2) = c_loc(statuses)
        if (present(error)) given(3) = c_loc(error)
        status = c_collide_cells(plan, int(max(cells, 0), c_size_t), f, q, given(1), given(2), given(3))
    end function

    subroutine set_real(options, key, number)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: key
        real(c_double), intent(in) :: number
        integer(c_int) :: ignored
        ignored = c_set_number(options, trim(key) // c_null_char, number)
    end subroutine

    subroutine set_integer(options, key, number)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: key
        integer, intent(in) :: number
        call set_real(options, key, real(number, c_double))
    end subroutine

    subroutine set_logical(options, key, switch)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: key
        logical, intent(in) :: switch
        call set_integer(options, key, merge(1, 0, switch))
    end subroutine

    subroutine set_text(options, key, text)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: key, text
        integer(c_int) :: ignored
        ignored = c_set_text(options, trim(key) // c_null_char, trim(text) // c_null_char)
    end subroutine

    subroutine set_array(options, key, numbers)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: key
        real(c_double), intent(in) :: numbers(:)
        integer(c_int) :: ignored
        ignored = c_set_array(options, trim(key) // c_null_char, size(numbers, kind=c_size_t), numbers)
    end subroutine

    ! Such as "1.2.3".
    function boltz_version() result(text)
        character(:), allocatable :: text
        character(16) :: written
        integer :: number
        number = boltz_version_number()
        write (written, '(i0, ".", i0, ".", i0)') number / 10000, mod(number / 100, 100), mod(number, 100)
        text = trim(written)
    end function

    ! The place and the cause of a failure, on one line.
    function boltz_message(error) result(text)
        type(boltz_error), intent(in) :: error
        character(:), allocatable :: text
        text = from_c(error%detail)
        if (error%place(1) /= c_null_char) text = from_c(error%place) // ": " // text
    end function

    function from_c(letters) result(text)
        character(kind=c_char), intent(in) :: letters(:)
        character(:), allocatable :: text
        text = transfer(letters, repeat(" ", size(letters)))
        text = text(:index(text // c_null_char, c_null_char) - 1)
    end function
end module
